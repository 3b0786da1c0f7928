//! The lines of an ns-2 movement file.

use crate::input::{Decimals, excerpt, number};
use crate::mobility::limits::{Budget, ById};
use crate::mobility::trace::{HEIGHTS, count};
use crate::model::Vec2;

#[derive(Clone, Copy)]
pub enum Action {
    Drive { to: Vec2, speed_mps: f64 },
    SetX(f64),
    SetY(f64),
}

pub struct Node {
    pub first_line: u64,
    /// A coordinate is NaN until a line gives it.
    pub start: Vec2,
    pub commands: Vec<(f64, Action)>,
}

#[derive(Default)]
pub struct Script {
    pub nodes: ById<Node>,
    /// The time of setdest's last note to ns-2's routing oracle, `$god_`.
    pub oracle_until_s: Option<f64>,
    pub dropped: Vec<(String, u64)>,
    /// The ONE writes coordinates in the user's locale, but never times or speeds.
    metres: Decimals,
    budget: Budget,
}

impl Script {
    pub fn add(&mut self, line: u64, text: &str) -> Result<(), String> {
        let code = without_comment(text);
        let (words, length) = words(code);
        let (time_s, command) = match &words[..length] {
            ["$ns_" | "$ns", "at", time, command @ ..] => {
                (Some(number("the time", time)?), command)
            }
            command => (None, command),
        };
        let unknown = || format!("`{}` is not an ns-2 movement command", excerpt(text));
        let mut metres = |what, text| self.metres.number(what, text);
        let (node, action) = match *command {
            [] if time_s.is_none() => return Ok(()),
            ["set", "god_", ..] | ["$god_", "set-dist", _, _, _] => {
                let time_s = time_s.unwrap_or(0.0);
                self.oracle_until_s = Some(self.oracle_until_s.map_or(time_s, |t| t.max(time_s)));
                count(&mut self.dropped, "`$god_` lines, which move nothing", 1);
                return Ok(());
            }
            [node, "set", "X_", x] => (node, Action::SetX(metres("X_", x)?)),
            [node, "set", "Y_", y] => (node, Action::SetY(metres("Y_", y)?)),
            [_, "set", "Z_", z] => {
                count(&mut self.dropped, HEIGHTS, (metres("Z_", z)? != 0.0).into());
                return Ok(());
            }
            [node, "setdest", x, y, speed] => {
                let to = Vec2::new(metres("x", x)?, metres("y", y)?);
                let speed_mps = number("the speed", speed)?;
                if speed_mps < 0.0 {
                    return Err(format!("the speed is {}, below zero", excerpt(speed)));
                }
                // Anything slower is rounding noise, and its arrival time could overflow.
                let speed_mps = if speed_mps < 1e-12 { 0.0 } else { speed_mps };
                (node, Action::Drive { to, speed_mps })
            }
            [_, "setdest", _, _, _, _] => {
                return Err(
                    "this `setdest` has four numbers. ns-3 ignores such a line, so the node \
                            would not move there, and BonnMotion writes it both for `x y z speed` \
                            and for `x y speed status`; keep `x y speed`, or export with TheONEFile"
                        .into(),
                );
            }
            [_, "start" | "stop"] => {
                return Err("this is traceExporter's activity file; give its mobility file".into());
            }
            _ => return Err(unknown()),
        };
        // A file that is cut off in its last number would otherwise give another number.
        if code.bytes().filter(|byte| *byte == b'"').count() % 2 == 1 {
            return Err("a quotation mark is not closed on its line".into());
        }
        let id = node.strip_suffix(')').and_then(|node| node.split_once('('));
        let id = id.map(|(_, id)| id).filter(|id| !id.is_empty()).ok_or_else(unknown)?;
        if id.starts_with(['$', '[']) {
            return Err(format!("the node `{}` is Tcl code, which is not run", excerpt(id)));
        }
        self.budget.spend(1)?;
        let start = Vec2::new(f64::NAN, f64::NAN);
        let new = || Node { first_line: line, start, commands: Vec::new() };
        let node = self.nodes.entry(plain_id(id), new)?;
        match (time_s, action) {
            (Some(time_s), action) if node.commands.is_empty() => {
                node.commands = vec![(time_s, action)];
            }
            (Some(time_s), action) => node.commands.push((time_s, action)),
            (None, Action::SetX(x)) => place(&mut node.start.x, x)?,
            (None, Action::SetY(y)) => place(&mut node.start.y, y)?,
            (None, Action::Drive { .. }) => return Err("`setdest` lacks `$ns_ at TIME`".into()),
        }
        Ok(())
    }
}

/// The first words of `code`, and how many. No command has as many as fit.
fn words(code: &str) -> ([&str; 10], usize) {
    let (mut words, mut length, mut start) = ([""; 10], 0, 0);
    for (end, c) in code.char_indices().chain([(code.len(), ' ')]) {
        if matches!(c, ' ' | '"' | '\\' | ';' | '{' | '}')
            || !c.is_ascii_graphic() && c.is_whitespace()
        {
            if start < end && length < words.len() {
                words[length] = &code[start..end];
                length += 1;
            }
            start = end + c.len_utf8();
        }
    }
    (words, length)
}

/// Under traceExporter's `--orig-ids` a node has SUMO's id, which may hold a `#`.
fn without_comment(text: &str) -> &str {
    if !text.contains('#') {
        return text;
    }
    let mut is_id = false;
    let starts_comment = |byte: u8| {
        is_id = byte == b'(' || is_id && byte != b')';
        byte == b'#' && !is_id
    };
    text.bytes().position(starts_comment).map_or(text, |end| &text[..end])
}

/// To ns-3, nodes `007` and `7` are one.
fn plain_id(id: &str) -> &str {
    match id.trim_start_matches('0') {
        "" => "0",
        digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => digits,
        _ => id,
    }
}

/// Two different starts mean that two files with the same node numbers were joined.
fn place(coordinate: &mut f64, value: f64) -> Result<(), String> {
    match std::mem::replace(coordinate, value) {
        earlier if earlier.is_nan() || earlier == value => Ok(()),
        earlier => {
            Err(format!("this node already starts at {earlier}; two nodes cannot share a number"))
        }
    }
}
