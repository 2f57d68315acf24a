//! Reads who handed something in from the name that a course site gave it.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Student {
    pub name: String,
    /// The course site's; empty where there is none.
    pub id: String,
}

/// What a course site's name for a file or folder tells.
#[derive(Debug, PartialEq, Eq)]
pub struct SiteName<'a> {
    pub student: Student,
    /// The name that the student gave the file; empty for a folder.
    pub own_name: &'a str,
}

impl Student {
    pub fn named(name: &str) -> Student {
        Student { name: name.into(), id: String::new() }
    }
}

impl fmt::Display for Student {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.id.as_str() {
            "" => write!(formatter, "{}", self.name),
            id => write!(formatter, "{} ({id})", self.name),
        }
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `Full Name_ID_assignsubmission_KIND`, perhaps followed by `_FILE`.
pub fn moodle(name: &str) -> Option<SiteName<'_>> {
    let (who, what) = name.split_once("_assignsubmission_")?;
    let (name, id) = who.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    let own_name = what.split_once('_').map_or("", |(_, file)| file);
    Some(SiteName { student: Student { name: name.into(), id: id.into() }, own_name })
}

/// `NAME[_LATE]_ID_ATTACHMENT_FILE`, or `[LATE_]anon_ID_ATTACHMENT_FILE`. Typed text has no attachment.
pub fn canvas(name: &str) -> Option<SiteName<'_>> {
    let name = name.strip_prefix("LATE_").unwrap_or(name);
    name.match_indices('_').find_map(|(index, _)| {
        let who = &name[..index];
        let who = who.strip_suffix("_LATE").or(who.strip_suffix("_late")).unwrap_or(who);
        let (id, rest) = name[index + 1..].split_once('_')?;
        let own_name = match rest.split_once('_') {
            Some((attachment, file)) if is_number(attachment) => file,
            None if ["text.html", "link.html"].contains(&rest) => rest,
            _ => return None,
        };
        let is_id = is_number(id) || (who == "anon" && id != "LATE");
        is_id.then(|| SiteName { student: Student { name: who.into(), id: id.into() }, own_name })
    })
}

/// Reads the names that course sites give, among one set of files.
#[derive(Clone, Copy)]
pub struct SiteNames {
    pub may_be_canvas: bool,
}

impl SiteNames {
    /// `lab_1_2_ada.r8` and `lab_1_2_bo.r8` look like Canvas's names, but Canvas numbers every file differently.
    pub fn among<'a>(names: impl Iterator<Item = &'a str>) -> SiteNames {
        let prefixes: Vec<&str> =
            names.filter_map(|name| name.strip_suffix(canvas(name)?.own_name)).collect();
        SiteNames {
            may_be_canvas: prefixes.len() < 2 || prefixes.iter().any(|prefix| *prefix != prefixes[0]),
        }
    }

    pub fn read(self, name: &str) -> Option<SiteName<'_>> {
        moodle(name).or_else(|| canvas(name).filter(|_| self.may_be_canvas))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn told(found: Option<SiteName>) -> String {
        found.map_or("-".into(), |found| format!("{}: {}", found.student, found.own_name))
    }

    #[test]
    fn moodle_names() {
        assert_eq!(told(moodle("Ada L_ö_71_assignsubmission_file")), "Ada L_ö (71): ");
        assert_eq!(told(moodle("Participant_8_assignsubmission_file_")), "Participant (8): ");
        assert_eq!(told(moodle("Ada_71_assignsubmission_file_my_sum.r8")), "Ada (71): my_sum.r8");
        assert_eq!(told(moodle("Ada_assignsubmission_file")), "-");
    }

    #[test]
    fn canvas_names() {
        assert_eq!(told(canvas("lastfirst_12_345_lab_1_2_a.r8")), "lastfirst (12): lab_1_2_a.r8");
        assert_eq!(told(canvas("de_la_cruz_LATE_12_345_a.r8")), "de_la_cruz (12): a.r8");
        assert_eq!(told(canvas("LATE_anon_x9Qz1_345_a.r8")), "anon (x9Qz1): a.r8");
        assert_eq!(told(canvas("lastfirst_12_text.html")), "lastfirst (12): text.html");
        assert_eq!(told(canvas("lab_1_ada.r8")), "-");
    }
}
