//! `recto manual` and `recto completions`, which installers run.

use std::collections::BTreeMap;
use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use super::output::show;
use super::{Command, Verdict};

const EXIT_STATUS: &str =
    "0 done, perhaps with warnings; 1 something in the input is wrong; 2 could not run.";

/// Writes a single man page for the program and all its commands.
pub fn page() -> Verdict {
    // A closed pipe is no fault.
    _ = render_page().and_then(|page| io::stdout().write_all(&page));

    Verdict::Done
}

/// Writes the script that completes Recto's commands in a shell.
pub fn completions(shell: clap_complete::Shell) -> Verdict {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "recto", &mut script);

    show(String::from_utf8_lossy(&script).trim_end());
    Verdict::Done
}

/// Returns the man page, in roff.
fn render_page() -> io::Result<Vec<u8>> {
    let mut program = Command::command().disable_help_subcommand(true);
    program.build();

    let mut page = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;

    let commands: Vec<&clap::Command> =
        program.get_subcommands().filter(|command| !command.is_hide_set()).collect();
    for command in &commands {
        write_command(command, &mut page)?;
    }

    write_variables(&commands, &mut page)?;
    writeln!(page, ".SH \"EXIT STATUS\"\n{EXIT_STATUS}")?;

    Ok(page)
}

/// Writes one command as a section. What would be the sections of its own page become subsections.
fn write_command(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    let mut sections = Vec::new();
    man.render_description_section(&mut sections)?;
    man.render_synopsis_section(&mut sections)?;
    man.render_options_section(&mut sections)?;

    let subsections =
        String::from_utf8_lossy(&sections).replace(".SH DESCRIPTION\n", "").replace(".SH ", ".SS ");
    write!(page, ".SH \"RECTO {}\"\n{subsections}", command.get_name().to_uppercase())
}

/// Writes the section that lists each environment variable, with the argument that it stands for.
fn write_variables(commands: &[&clap::Command], page: &mut Vec<u8>) -> io::Result<()> {
    let mut arguments_by_variable = BTreeMap::new();

    for argument in commands.iter().flat_map(|command| command.get_arguments()) {
        if let Some(variable) = argument.get_env().and_then(|variable| variable.to_str()) {
            let name =
                argument.get_long().map_or("STORE".to_owned(), |flag| format!("\\-\\-{flag}"));
            arguments_by_variable.insert(variable, name);
        }
    }

    writeln!(page, ".SH ENVIRONMENT")?;
    for (variable, argument) in arguments_by_variable {
        writeln!(page, ".TP\n.B {variable}\nAs {argument}.")?;
    }

    Ok(())
}
