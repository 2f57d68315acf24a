//! Tells an answer to "why" as a short story: the last write, the branches, the first round, and then the details.

mod outline;
mod rows;
#[cfg(test)]
mod tests;
mod wording;

use super::reply::{Reply, ReplyKind};
use crate::backend::{Answer, Debugger, Error, Monitor, Question};

/// The most rows that an answer has, its title and notes included.
const MAX_ROWS: usize = 30;

pub fn reply(debugger: &Debugger, question: Question, monitor: &mut dyn Monitor) -> Result<Reply, Error> {
    let answer = debugger.why(question.clone(), monitor)?;
    Ok(table(debugger, &answer, monitor)?.titled(wording::title(debugger, &question, &answer, false)))
}

/// The reply to `why/data`.
pub fn data_reply(
    debugger: &Debugger,
    question: Question,
    monitor: &mut dyn Monitor,
) -> Result<Reply, Error> {
    let answer = debugger.why_data(question.clone(), monitor)?;
    Ok(table(debugger, &answer, monitor)?.titled(wording::title(debugger, &question, &answer, true)))
}

fn table(debugger: &Debugger, answer: &Answer, monitor: &mut dyn Monitor) -> Result<Reply, Error> {
    let program = debugger.program();
    let sections = outline::sections(debugger, answer, monitor)?;
    let note = wording::uncertainty(program, answer);
    let further: Vec<u32> = answer.further.iter().map(|&(address, _)| address).collect();
    let mut rows = rows::choose(program, sections, &further, MAX_ROWS - 1 - usize::from(note.is_some()));
    rows.extend(note.map(rows::note));
    let cells = rows.iter().map(|row| {
        let step = row.step.map(|step| format!("step {step}")).unwrap_or_default();
        (row.step, vec![step, row.location.clone(), format!("{}{}", row.branches, row.text)])
    });
    let reply = Reply::table(cells.collect());
    Ok(Reply { kind: ReplyKind::Why(rows), ..reply })
}
