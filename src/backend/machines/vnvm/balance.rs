//! Warns of a `return` or `pop` that cannot find on the stack what it needs.
//!
//! It is an abstract interpretation: the program is followed from `main` down both sides of every `if`, and
//! all that is known of a word is whether it is a return address. So a function may set its return address
//! aside to reach its arguments, or drop it to leave two calls at once. No real run takes some of those
//! paths, so an instruction earns a warning only if it fails on every path that reaches it.

use std::collections::{BTreeMap, HashSet};

use super::isa::{CODE_START, DATA_START, Op};
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::program::Statement;

/// A program with more paths than this is not judged.
const MAX_PATHS: usize = 20_000;
/// A path ends at this many words on the stack, since a loop may push without end.
const MAX_DEPTH: usize = 48;

/// An instruction with the addresses of its operands.
struct Decoded {
    op: Op,
    operands: [u32; 2],
}

/// What is known of a word. Each `usize` is the index of an instruction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Number {
        pushed_by: usize,
    },
    ReturnTo(usize),
    /// Worked out from a return address, so it may lead anywhere.
    Computed,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Path {
    next: usize,
    stack: Vec<Value>,
    /// The variables that hold something other than a number, by address.
    addresses: BTreeMap<u32, Value>,
    calls: Vec<Call>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    returns_to: usize,
    /// The `pop` that last took the return address off the stack.
    popped_by: Option<usize>,
}

#[derive(Clone, Copy)]
enum Failure {
    /// A number lies on top of the return address.
    Surplus {
        pushed_by: usize,
    },
    AddressPopped {
        by: usize,
    },
    NeverCalled,
    NothingToPop,
}

enum Outcome {
    GoesOn,
    Ends,
    Fails(Failure),
    Unknown,
}

/// `image` is a program without errors, whose variables and constants take `data_bytes`.
pub fn check(
    image: &[u8],
    data_bytes: usize,
    statements: &[Statement],
    main: u32,
    diagnostics: &mut Diagnostics,
) {
    let words = || image.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
    let mut data = words().skip(DATA_START as usize).take(data_bytes / 4);
    // With an address of its code in a variable, a program can return to anywhere on purpose.
    if data.any(|value| index_of(value) < statements.len()) {
        return;
    }
    let decode = |word: u32| Op::decode(word as u8).map(|op| Decoded { op, operands: op.operands(word) });
    let code: Vec<Decoded> = words().skip(CODE_START as usize).map_while(decode).collect();
    let line = |index: usize| statements[index].span.line;
    for (index, failure) in certain_failures(&code, main).unwrap_or_default() {
        let (cause, remedy) = match failure {
            Failure::Surplus { pushed_by } => (
                format!(
                    "pushes and pops do not balance: this returns to the number that line {} pushes",
                    line(pushed_by)
                ),
                "`pop` that number first; to leave a result on the stack, `pop` the return address into a \
                 variable, and `push` it last",
            ),
            Failure::AddressPopped { by } => (
                format!(
                    "pushes and pops do not balance: line {} pops the return address, and it is not pushed back",
                    line(by)
                ),
                "the return address lies on top of any arguments: `pop` it into a variable of its own, and \
                 `push` that before `return`",
            ),
            Failure::NeverCalled => (
                "no `call` leads here, so the stack holds no return address".into(),
                "end the program with `exit`, or enter the function with `call`",
            ),
            Failure::NothingToPop => (
                "pushes and pops do not balance: the stack is empty here".into(),
                "remove this `pop`, or look for a missing `push`",
            ),
        };
        diagnostics.warning(statements[index].span, cause, remedy);
    }
}

/// The instructions that fail on every path. `None` where not all paths can be followed.
fn certain_failures(code: &[Decoded], main: u32) -> Option<BTreeMap<usize, Failure>> {
    let mut failures = BTreeMap::new();
    let mut succeeds = vec![false; code.len()];
    let mut seen = HashSet::new();
    let mut pending = vec![Path { next: index_of(main), ..Path::default() }];
    while let Some(mut path) = pending.pop() {
        let index = path.next;
        let Some(instruction) = code.get(index) else { continue };
        // Every loop has one of these, and only `if` forks a path.
        let may_repeat = matches!(instruction.op, Op::If | Op::Exec | Op::Call | Op::Return);
        if path.stack.len().max(path.calls.len()) > MAX_DEPTH || (may_repeat && !seen.insert(path.clone())) {
            continue;
        } else if seen.len() > MAX_PATHS || path.addresses.len() > MAX_DEPTH {
            return None;
        }
        if instruction.op == Op::If {
            pending.push(Path { next: index + 2, ..path.clone() });
        }
        match path.step(instruction) {
            Outcome::GoesOn => {
                succeeds[index] = true;
                pending.push(path);
            }
            Outcome::Ends => {}
            Outcome::Fails(failure) => _ = failures.entry(index).or_insert(failure),
            Outcome::Unknown => return None,
        }
    }
    failures.retain(|&index, _| !succeeds[index]);
    Some(failures)
}

fn index_of(address: u32) -> usize {
    address.wrapping_sub(CODE_START) as usize
}

impl Path {
    fn step(&mut self, &Decoded { op, operands: [first, second] }: &Decoded) -> Outcome {
        let index = self.next;
        self.next += 1;
        let held = |address| self.addresses.get(&address).copied();
        let number = Value::Number { pushed_by: index };
        match op {
            Op::Push => self.stack.push(held(first).unwrap_or(number)),
            Op::IsEqual => self.stack.push(number),
            Op::Pop => return self.pop(first, index),
            Op::Copy | Op::Load => self.store(second, held(first).unwrap_or(number)),
            Op::Add | Op::Subtract => {
                self.store(second, held(first).or(held(second)).map_or(number, |_| Value::Computed))
            }
            Op::Scan => self.store(first, number),
            Op::Call => return self.call(first),
            Op::Exec => self.next = index_of(first),
            Op::Return => return self.leave(),
            Op::Exit => return Outcome::Ends,
            Op::If | Op::Print | Op::PrintText => {}
        }
        Outcome::GoesOn
    }

    fn store(&mut self, variable: u32, value: Value) {
        match value {
            Value::Number { .. } => self.addresses.remove(&variable),
            address => self.addresses.insert(variable, address),
        };
    }

    fn pop(&mut self, variable: u32, index: usize) -> Outcome {
        let Some(value) = self.stack.pop() else { return Outcome::Fails(Failure::NothingToPop) };
        if let Some(call) = self.calls.iter_mut().rfind(|call| value == Value::ReturnTo(call.returns_to)) {
            call.popped_by = Some(index);
        }
        self.store(variable, value);
        Outcome::GoesOn
    }

    fn call(&mut self, function: u32) -> Outcome {
        let returns_to = self.next;
        // Going deeper into a recursion shows nothing new.
        if self.calls.iter().any(|call| call.returns_to == returns_to) {
            return Outcome::Ends;
        }
        self.calls.push(Call { returns_to, popped_by: None });
        self.stack.push(Value::ReturnTo(returns_to));
        self.next = index_of(function);
        Outcome::GoesOn
    }

    fn leave(&mut self) -> Outcome {
        match (self.stack.pop(), self.calls.last()) {
            (Some(Value::Computed), _) => Outcome::Unknown,
            (Some(Value::ReturnTo(next)), _) => {
                let left = self.calls.iter().rposition(|call| call.returns_to == next);
                self.calls.truncate(left.unwrap_or(self.calls.len()));
                self.next = next;
                Outcome::GoesOn
            }
            (_, None) => Outcome::Fails(Failure::NeverCalled),
            (top, Some(call)) => Outcome::Fails(match (top, call.popped_by) {
                (_, Some(by)) if !self.stack.contains(&Value::ReturnTo(call.returns_to)) => {
                    Failure::AddressPopped { by }
                }
                (Some(Value::Number { pushed_by }), _) => Failure::Surplus { pushed_by },
                _ => Failure::NeverCalled,
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::machines::testing::check_diagnostics;

    fn check(functions: &str, expected: &[&str]) {
        let source = format!("var {{ x 1 back 0 }} def {{ main {{ copy back x {functions} }}");
        check_diagnostics("vnvm", &[(&source, expected)]);
    }

    #[test]
    fn pushes_and_pops_that_cannot_balance() {
        check(
            "call f exit } f {|push x|return }",
            &["line 3: pushes and pops do not balance: this returns to the number that line 2"],
        );
        check("call f exit } f { isequal x x if x print x return }", &["do not balance"]);
        check(
            "push x call f exit } f {|pop x print x|return }",
            &["line 3: pushes and pops do not balance: line 2 pops the return"],
        );
        check("call f exit } f { pop back push back push x return }", &["this returns to the number"]);
        check("exec f } f { return }", &["no `call` leads here"]);
        check("push x pop x pop x exit }", &["the stack is empty here"]);
    }

    #[test]
    fn the_real_idioms_earn_no_warning() {
        let idioms = [
            // Arguments and a result, beneath the return address.
            "push x push x call f pop x exit } f { pop back pop x pop x push x push back return }",
            // The address is set aside in one function, and put back in another.
            "push x call f exit } f { pop x copy x back pop x exec g } g { push back return }",
            // Two calls are left at once.
            "call f exit } f { call g return } g { pop back return }",
            // The two conditions agree.
            "call f exit } f { if x push x if x pop x return }",
            // One loop pushes, and another pops.
            "call f exit } f { push x if x exec f exec g } g { pop x if x exec g return }",
            "call f exit } f { if x return push x call f pop x call f return }",
            // The caller's next instruction is skipped.
            "call f exit exit } f { pop back add x back push back return }",
        ];
        for idiom in idioms {
            let source = format!("var {{ x 1 back 0 }} def {{ main {{ {idiom} }}");
            let program = crate::backend::machines::testing::program(&source);
            let mut causes = program.diagnostics.all().iter().map(|found| &found.cause);
            assert_eq!(
                causes.find(|cause| cause.contains("balance") || cause.contains("`call`")),
                None,
                "{idiom}"
            );
        }
        // A jump to an address that is written out.
        check_diagnostics("vnvm", &[("var { to 32768 } def { main { push to return } }", &[])]);
    }
}
