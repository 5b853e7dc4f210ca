//! The documentation of a generated type.

use std::fmt::Write;

use crate::program::{Program, Variable};
use crate::syntax::Model;

/// The states, the parameters with their defaults, and the source.
pub fn model(model: &Model, program: &Program) -> String {
    let mut page = String::from("\n");
    let mut section = |title: &str, variables: &[Variable], detail: &dyn Fn(usize) -> String| {
        if !variables.is_empty() {
            let _ = writeln!(page, "# {title}\n");
        }
        for (position, variable) in variables.iter().enumerate() {
            let lengths = variable.shape.iter().map(|axis| axis.evaluate(&[], &program.sizes).unwrap_or(0));
            let shape: String = lengths.map(|length| format!("[{length}]")).collect();
            let docs = if variable.docs.is_empty() {
                String::new()
            } else {
                format!(": {}", variable.docs.join(" "))
            };
            let _ = writeln!(page, "- `{}{shape}{}`{docs}", variable.name(), detail(position));
        }
        page.push('\n');
    };
    section("States", &program.states, &|_| String::new());
    section("Parameters", &program.parameters, &|position| {
        let default = model.parameters[position].default.as_ref();
        default.map_or(String::new(), |(_, text)| format!(" = {text}"))
    });
    section("Outputs", &program.outputs, &|_| String::new());

    let source = model.source.trim().trim_start_matches('{');
    let lines: Vec<_> = source
        .strip_suffix('}')
        .unwrap_or(source)
        .trim_end()
        .trim_start_matches(['\r', '\n'])
        .lines()
        .collect();
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<_> = lines.iter().map(|line| line.get(common..).unwrap_or("")).collect();
    // Tildes, since a comment in the source may hold backticks.
    let _ = write!(page, "# Equations\n\n~~~~text\n{}\n~~~~", lines.join("\n"));
    page
}
