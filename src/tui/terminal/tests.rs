//! A panic on a real pseudo-terminal. The test runs itself as the program, so the product needs no way to
//! cause one.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::{Mailbox, Terminal};
use crate::tui::capabilities::TerminalCapabilities;

const ROLE: &str = "STEPBACK_TEST_PANICS";

fn panic_in_a_frame() {
    let terminal =
        Terminal::take_over(Mailbox::open().unwrap(), TerminalCapabilities::from_environment(), false);
    // Never dropped, so that the restoring is shown to come before the report and not from unwinding.
    let mut terminal = std::mem::ManuallyDrop::new(terminal.unwrap());
    terminal.draw(&mut |frame| frame.render_widget("painted", frame.area())).unwrap();
    terminal.draw(&mut |_| panic!("a fault in drawing")).unwrap();
}

#[test]
fn a_panic_restores_the_terminal_and_its_report_stays_in_view() {
    if std::env::var_os(ROLE).is_some() {
        return panic_in_a_frame();
    }
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let settings = || pair.master.get_termios().map(|settings| (settings.local_flags, settings.output_flags));
    let settings_before = settings();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(ROLE, "1");
    command.env("RUST_BACKTRACE", "0");
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = Vec::new();
    // The end of a pseudo-terminal's output is an error on some systems.
    let _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut output);
    assert!(!child.wait().unwrap().success());

    let mut parser = vt100::Parser::default();
    let painted = output.windows(7).position(|window| window == b"painted").unwrap();
    parser.process(&output[..painted]);
    assert!(parser.screen().alternate_screen());
    parser.process(&output[painted..]);
    let screen = parser.screen();
    assert!(screen.contents().contains("a fault in drawing"), "{}", screen.contents());
    assert_eq!([screen.alternate_screen(), screen.hide_cursor(), screen.bracketed_paste()], [false; 3]);
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert_eq!(settings(), settings_before);
}
