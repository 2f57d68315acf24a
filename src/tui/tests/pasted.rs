//! Programs as they are pasted, in the editor.

use super::Driver;

#[test]
fn jumps_follow_their_targets_and_the_rest_stays_as_it_was() {
    let cases = [
        (
            "0: SETT 1|1: VIS|2: ER_LIK 1",
            "End Enter NULLSTILL Down",
            "0: SETT 1|NULLSTILL|1: VIS|2: ER_LIK 2",
        ),
        ("• SETT 1|• VIS|• ER_LIK 1", "Ctrl-X", "• VIS|• ER_LIK 0"),
        ("• SETT 1|• VIS|• ER_LIK 1", "Ctrl-X Ctrl-Z Ctrl-Z Ctrl-Home Ctrl-X", "• VIS|• ER_LIK 0"),
        ("{inop, 0},|{iinp, 0},|{ijet, 1},", "Ctrl-C Ctrl-V", "{inop, 0},|{inop, 0},|{iinp, 0},|{ijet, 2},"),
        ("\"MOV A 1\",|\"PRINT A\",|\"JZ 1\"", "Ctrl-X", "\"PRINT A\",|\"JZ 0\""),
        ("Try it|```|VIS|VIS|ER_LIK 1|```", "End Enter now Down", "Try it|now|```|VIS|VIS|ER_LIK 1|```"),
        ("Try it|```|VIS|VIS|ER_LIK 1|```", "Down Down Ctrl-X", "Try it|```|VIS|ER_LIK 0|```"),
        ("/* a|*/|VIS|VIS|ER_LIK 1", "End Enter VIS Down", "/* a|VIS|*/|VIS|VIS|ER_LIK 1"),
    ];
    for (before, keys, after) in cases {
        let mut driver = Driver::source(before);
        driver.keys("e Ctrl-Home").keys(keys);
        assert_eq!(driver.app().editor().text().replace('\n', "|"), after, "{before} after {keys}");
    }
}
