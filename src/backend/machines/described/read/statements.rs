//! Reads the statements of a meaning. Their expressions are the debugger's.

use std::ops::Range;

use super::scope::{KEYWORDS, Scope, SemanticError, fail, lacks_stack};
use crate::backend::machines::described::model::meaning::{Action, Expr, MAX_LOCALS, Printed};
use crate::backend::text::expression::{self, MAX_DEPTH, MAX_TOKENS, Operator, Parser};
use crate::support::names::nearest;
use crate::support::number;
use crate::support::printable::quoted;

/// The longest meaning, in bytes.
const MAX_LENGTH: usize = 4000;

/// Reads a meaning that is one expression.
pub fn value(text: &str, scope: &Scope) -> Result<Expr, SemanticError> {
    check_length(text)?;
    scope.value(&expression::parse(text, &|_| false)?)
}

pub fn actions(text: &str, scope: &Scope) -> Result<Vec<Action>, SemanticError> {
    check_length(text)?;
    let text = text.replace('\n', ";");
    let mut reader =
        Reader { parser: Parser::new(&text, &|_| false), scope: scope.clone(), locals: 0, depth: 0 };
    if let Some(bytes) = reader.parser.excess() {
        return fail(bytes, format!("a meaning has at most {MAX_TOKENS} parts"), "shorten it");
    }
    let mut actions = reader.sequence("")?;
    if uses_next_itself(&actions) {
        leave_saving_to_the_meaning(&mut actions);
    }
    Ok(actions)
}

fn check_length(text: &str) -> Result<(), SemanticError> {
    if text.len() > MAX_LENGTH {
        return fail(0..text.len(), format!("a meaning has at most {MAX_LENGTH} bytes"), "shorten it");
    }
    Ok(())
}

/// Whether the meaning stores its return address by itself.
fn uses_next_itself(actions: &[Action]) -> bool {
    let is_counter = |part: &Expr| matches!(part, Expr::Next | Expr::Here);
    actions.iter().any(|action| match action {
        Action::If { then, otherwise, .. } => uses_next_itself(then) || uses_next_itself(otherwise),
        Action::Assign(_, value) | Action::Push(value) => value.any(&is_counter),
        Action::Let(_, value) => is_counter(value),
        _ => false,
    })
}

fn leave_saving_to_the_meaning(actions: &mut [Action]) {
    for action in actions {
        match action {
            Action::Call { saves, .. } => *saves = false,
            Action::If { then, otherwise, .. } => {
                leave_saving_to_the_meaning(then);
                leave_saving_to_the_meaning(otherwise);
            }
            _ => {}
        }
    }
}

struct Reader<'a> {
    parser: Parser<'a>,
    scope: Scope<'a>,
    locals: u8,
    depth: usize,
}

impl Reader<'_> {
    fn takes(&mut self, word: &str) -> bool {
        let is_next = self.parser.peek().0 == word;
        if is_next {
            self.parser.take();
        }
        is_next
    }

    fn value(&mut self) -> Result<Expr, SemanticError> {
        let tree = self.parser.expression()?;
        self.scope.value(&tree)
    }

    /// Reads statements up to `end`, and takes that too. It ends the scope of their `let`s.
    fn sequence(&mut self, end: &str) -> Result<Vec<Action>, SemanticError> {
        let outer_names = self.scope.names.len();
        let mut actions = Vec::new();
        loop {
            while self.takes(";") {}
            match self.parser.peek() {
                (word, _) if word == end => break,
                ("", bytes) => return fail(bytes, "a `}` is missing here", "close each `{`"),
                _ => actions.push(self.statement()?),
            }
            match self.parser.peek() {
                (";" | "", _) => {}
                (word, _) if word == end => {}
                ("=", bytes) => return fail(bytes, "a statement has one `=`", "compare with `==`"),
                ("else", bytes) => {
                    return fail(
                        bytes,
                        "this `else` has no `if`",
                        "put several statements in braces: `if … then { …; … } else …`",
                    );
                }
                ("(", bytes) => {
                    return fail(
                        bytes,
                        "a meaning has no functions",
                        "write `signed[x]` and `mem[x]` with square brackets, and `pop` and `input` without any",
                    );
                }
                (word, bytes) => {
                    return fail(
                        bytes,
                        format!("the statement ends before {}", quoted(word)),
                        "put a `;` between statements",
                    );
                }
            }
        }
        self.parser.take();
        self.scope.names.truncate(outer_names);
        Ok(actions)
    }

    /// What follows `then` or `else`.
    fn body(&mut self) -> Result<Vec<Action>, SemanticError> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return fail(self.parser.peek().1, format!("`if` nests at most {MAX_DEPTH} deep"), "simplify it");
        }
        let outer_names = self.scope.names.len();
        let actions = if self.takes("{") { self.sequence("}")? } else { vec![self.statement()?] };
        self.scope.names.truncate(outer_names);
        self.depth -= 1;
        Ok(actions)
    }

    fn condition(&mut self) -> Result<Action, SemanticError> {
        let condition = self.value()?;
        match self.parser.take() {
            ("then", _) => {}
            ("=", bytes) => return fail(bytes, "a condition cannot hold `=`", "compare with `==`"),
            ("and" | "or", bytes) => {
                return fail(bytes, "conditions are joined as in C", "write `&&` for and, and `||` for or");
            }
            (_, bytes) => {
                return fail(bytes, "a `then` is missing here", "write `if A == 0 then goto x`");
            }
        }
        let then = self.body()?;
        // `else` may start a line of its own.
        if self.parser.peek_past(";") == "else" {
            while self.takes(";") {}
        }
        let otherwise = if self.takes("else") { self.body()? } else { Vec::new() };
        Ok(Action::If { condition, then, otherwise })
    }

    fn local(&mut self) -> Result<Action, SemanticError> {
        let (name, bytes) = self.parser.take();
        if !name.starts_with(char::is_alphabetic) || KEYWORDS.contains(&name) {
            return fail(bytes, "a name should stand here", "write `let t = A`");
        } else if usize::from(self.locals) == MAX_LOCALS {
            return fail(bytes, format!("a meaning has at most {MAX_LOCALS} `let`s"), "do with fewer");
        }
        self.parser.expect("=")?;
        let action = Action::Let(self.locals, self.value()?);
        self.scope.names.push((name.into(), Expr::Local(self.locals)));
        self.locals += 1;
        Ok(action)
    }

    /// The next token's content, if it is in quotes.
    fn text(&mut self) -> Option<String> {
        let text = number::text_in_quotes(self.parser.peek().0)?;
        self.parser.take();
        Some(text)
    }

    fn statement(&mut self) -> Result<Action, SemanticError> {
        let (word, bytes) = self.parser.peek();
        let is_counter = word.eq_ignore_ascii_case("pc");
        if !KEYWORDS.contains(&word) && !is_counter {
            return self.assignment(word, bytes);
        }
        self.parser.take();
        Ok(match word {
            "if" => self.condition()?,
            "let" => self.local()?,
            "goto" => Action::Goto(self.value()?),
            "call" => Action::Call { target: self.value()?, saves: true },
            "return" if matches!(self.parser.peek().0, "" | ";" | "}" | "else") => Action::Return(None),
            "return" => Action::Return(Some(self.value()?)),
            "skip" => Action::Skip,
            "halt" => Action::Halt,
            "fault" => match self.text() {
                Some(message) => Action::Fault(message),
                None => return fail(bytes, "this fault has no message", "write `fault 'what went wrong'`"),
            },
            "push" if self.scope.parts.stack.is_none() => return lacks_stack(bytes),
            "push" => Action::Push(self.value()?),
            "test" => Action::Test(self.value()?),
            "compare" => {
                let left = self.value()?;
                self.parser.expect(",")?;
                Action::Test(Expr::Binary(Operator::Subtract, Box::new([left, self.value()?])))
            }
            "print" | "write" => match (self.text(), word) {
                (Some(text), "print") => Action::Say(text + "\n"),
                (Some(text), _) => Action::Say(text),
                (None, "print") => Action::Print(Printed::NumberAndLineEnd, self.value()?),
                (None, _) => Action::Print(Printed::Number, self.value()?),
            },
            "print_char" => Action::Print(Printed::Character, self.value()?),
            "print_text" => Action::Print(Printed::Text, self.value()?),
            _ if is_counter => {
                self.parser.expect("=")?;
                Action::Goto(self.value()?)
            }
            _ => {
                return fail(bytes, format!("this `{word}` has no `if`"), "write `if … then … else …`");
            }
        })
    }

    fn assignment(&mut self, first: &str, bytes: Range<usize>) -> Result<Action, SemanticError> {
        let place = self.parser.operand()?;
        if self.takes("=") {
            return Ok(Action::Assign(self.scope.target(&place)?, self.value()?));
        }
        let meant = match first.to_lowercase().as_str() {
            "output" | "out" => Some("print"),
            "jump" | "jmp" => Some("goto"),
            "stop" | "exit" => Some("halt"),
            _ => nearest(first, KEYWORDS),
        };
        let remedy = match (first, meant) {
            ("while" | "for" | "loop" | "repeat", _) => {
                "a meaning has no loops; an instruction can repeat itself with `goto here`".into()
            }
            ("pop", _) => "use the value, as in `A = pop`, or drop it with `let unused = pop`".into(),
            ("nop", _) => "an instruction that does nothing has `does = \"\"`".into(),
            (_, Some(meant)) if self.scope.value(&place).is_err() => format!("did you mean `{meant}`?"),
            _ => "write `place = value`, as in `A = A + 1`".into(),
        };
        fail(bytes, format!("no statement starts like this with {}", quoted(first)), &remedy)
    }
}
