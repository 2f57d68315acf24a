//! `#5`, which is a constant in many assemblers and a comment in these.

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::{Token, tokens};
use crate::backend::vm::instruction::{Instruction, Operand};
use crate::support::number;
use crate::support::printable::quoted;

/// A number with a `#` before it, where an operand is missing.
pub struct HashConstant<'a> {
    /// As written, without the `#`.
    pub number: &'a str,
    /// The operand that it stands in place of.
    pub kind: Operand,
    span: Span,
}

/// The number and span of a comment that starts like `#5`.
pub fn in_comment(lines: &[String], line: usize) -> Option<(&str, Span)> {
    let comment = tokens(lines.get(line.checked_sub(1)?)?, line).comment();
    let word = tokens(comment.text.strip_prefix('#')?, line).next()?;
    let span = Span { end: comment.span.start + 1 + word.span.end, ..comment.span };
    (word.span.start == 0 && number::parse(word.text).is_some()).then_some((word.text, span))
}

impl<'a> HashConstant<'a> {
    pub fn find(
        lines: &'a [String],
        instruction: &Instruction,
        head: Token,
        given: &[Token],
    ) -> Option<HashConstant<'a>> {
        let kind = *instruction.operands.get(given.len())?;
        let (number, span) = in_comment(lines, head.span.line)?;
        Some(HashConstant { number, kind, span })
    }

    /// `workaround` is for an operand that must be a register or a cell. There, just dropping the `#` would
    /// give a program that assembles but computes something else.
    pub fn report(
        &self,
        instruction: &Instruction,
        workaround: Option<String>,
        diagnostics: &mut Diagnostics,
    ) {
        let Some(remedy) = workaround else {
            let cause = format!("`#` starts a comment, so `{}` lacks an operand", instruction.mnemonic);
            return diagnostics.error(
                self.span,
                cause,
                format!("write {} without the `#`", quoted(self.number)),
            );
        };
        let place = match self.kind {
            Operand::Address => "an address".into(),
            kind => format!("a {}", kind.placeholder()),
        };
        let cause =
            format!("`{}` takes {place}, not a constant, and `#` starts a comment", instruction.mnemonic);
        diagnostics.error(self.span, cause, remedy);
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::machines::testing::check_diagnostics;

    #[test]
    fn the_remedy_never_turns_a_constant_into_a_place() {
        let r8 = "`iadd` takes a register, not a constant, and `#` starts a comment; put 5 in a spare register \
                  earlier on, with `ipsh 5` and `ista R1`, and write `iadd R1` here";
        check_diagnostics("r8", &[("iinp|ista 0|iadd #5", &[r8]), ("iadd 10", &["`ipsh 10` and `ista R0`"])]);
        check_diagnostics(
            "enkel",
            &[("LES 0|PLUSS #5", &["with `SETT 5` and `LAGRE 1`, and write `PLUSS 1` here"])],
        );
        check_diagnostics("regvm", &[("MOV A 1|PRINT #5", &["with `MOV B 5`, and write `PRINT B` here"])]);
        check_diagnostics("abc", &[("LDB #5", &["write `LDC 5` and then `RLB`"])]);
        check_diagnostics(
            "vnvm",
            &[("def { main {|push #5|exit } }", &["declare a variable with the value 5"])],
        );
    }

    #[test]
    fn elsewhere_the_mark_just_has_to_go() {
        check_diagnostics(
            "r8",
            &[("ipsh #5|ista #1|ijmp #0", &["`5` without", "`1` without", "`0` without"])],
        );
        check_diagnostics("regvm", &[("ADD A, #-3", &["write `-3` without the `#`"])]);
        check_diagnostics("abc", &[("LDC #0x1F", &["write `0x1F` without the `#`"])]);
        check_diagnostics("vnvm", &[("var {|x #5|} def { main { exit } }", &["write `5` without the `#`"])]);
        check_diagnostics("enkel", &[("VIS #1|SETT # 5 is next", &["line 2: `SETT` takes 1 operand"])]);
    }
}
