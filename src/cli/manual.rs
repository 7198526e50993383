//! `recto manual` and `recto completions`, which installers run.

use std::io::{self, Write};

use clap::CommandFactory;

use super::{Command, Verdict};

/// One page for the program and all its commands.
pub fn page() -> Verdict {
    let mut command = Command::command().disable_help_subcommand(true);
    command.build();
    let (whole, output) = (clap_mangen::Man::new(command.clone()), &mut Vec::new());
    let write = |output: &mut Vec<u8>| {
        let mut variables = std::collections::BTreeMap::new();
        whole.render_title(output)?;
        whole.render_name_section(output)?;
        whole.render_synopsis_section(output)?;
        whole.render_description_section(output)?;
        for own in command.get_subcommands().filter(|own| !own.is_hide_set()) {
            let (page, mut sections) = (clap_mangen::Man::new(own.clone()), Vec::new());
            page.render_description_section(&mut sections)?;
            page.render_synopsis_section(&mut sections)?;
            page.render_options_section(&mut sections)?;
            let sections = String::from_utf8_lossy(&sections)
                .replace(".SH DESCRIPTION\n", "")
                .replace(".SH ", ".SS ");
            variables.extend(own.get_arguments().filter_map(|flag| {
                Some((
                    flag.get_env()?.to_str()?,
                    flag.get_long().map_or("STORE".to_owned(), |name| format!("\\-\\-{name}")),
                ))
            }));
            write!(output, ".SH \"RECTO {}\"\n{sections}", own.get_name().to_uppercase())?;
        }
        writeln!(output, ".SH ENVIRONMENT")?;
        for (name, flag) in variables {
            writeln!(output, ".TP\n.B {name}\nAs {flag}.")?;
        }
        writeln!(
            output,
            ".SH \"EXIT STATUS\"\n0 done, perhaps with warnings; 1 something in the input is wrong; 2 could not run."
        )?;
        io::stdout().write_all(output)
    };
    // A closed pipe is no fault.
    _ = write(output);
    Verdict::Done
}

pub fn completions(shell: clap_complete::Shell) -> Verdict {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "recto", &mut script);
    super::show(String::from_utf8_lossy(&script).trim_end());
    Verdict::Done
}
