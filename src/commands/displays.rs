//! `display`: expressions that are shown after every move.

use super::call::Call;
use super::format::Displayed;
use super::reply::{Failure, Reply};
use crate::backend::{Debugger, Expression};
use crate::support::counted;

pub fn numbered(debugger: &Debugger, displays: &[Displayed]) -> Vec<String> {
    displays
        .iter()
        .zip(1..)
        .map(|(display, number)| format!("display {number}: {}", display.line(debugger)))
        .collect()
}

pub fn display(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (text, format) = (call.arguments, call.format()?);
    if text.is_empty() && call.displays.is_empty() {
        return Ok(Reply::line("nothing is displayed; add something with `display EXPR`"));
    } else if text.is_empty() {
        return Ok(Reply::lines(numbered(debugger, call.displays)));
    }
    call.locate(text, Expression::parse(debugger.program(), text))?;
    call.displays.push(Displayed { text: text.into(), format });
    Ok(Reply::lines(numbered(debugger, call.displays).pop()))
}

pub fn undisplay(_: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let count = call.displays.len() as u64;
    let mut numbers = Vec::new();
    for word in call.items() {
        let number = Some(call.number(word)?).filter(|number| (1..=count).contains(number));
        numbers.push(
            number.ok_or_else(|| call.error_at(word, "there is no such display; `display` lists them"))?,
        );
    }
    let (arguments, mut number) = (call.arguments, 0);
    let is_chosen = |_: &mut Displayed| {
        number += 1;
        arguments.is_empty() || numbers.contains(&number)
    };
    let removed: Vec<Displayed> = call.displays.extract_if(.., is_chosen).collect();
    Ok(Reply::line(match &removed[..] {
        [only] if !call.arguments.is_empty() => format!("removed the display of {}", only.text),
        _ => format!("removed {}", counted(removed.len(), "display")),
    }))
}
