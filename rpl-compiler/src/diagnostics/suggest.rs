//! Finding the name that a misspelt one was meant to be.

/// No name is this long, and comparing costs the product of two lengths.
const LONGEST_NAME: usize = 100;

/// The candidate that `wanted` most resembles, if one is close enough to suggest. Letter case and
/// underscores count for nothing; beyond them, a third of the characters may be wrong.
pub fn closest<'c>(wanted: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    if wanted.len() > LONGEST_NAME {
        return None;
    }
    let folded = fold(wanted);
    let length = folded.chars().count();
    let tolerance = (length + 1) / 3;
    candidates
        .into_iter()
        .filter(|candidate| *candidate != wanted && candidate.len() <= LONGEST_NAME)
        .map(|candidate| (fold(candidate), candidate))
        // Most candidates are ruled out by their length, which is far cheaper to compare.
        .filter(|(other, _)| other.chars().count().abs_diff(length) <= tolerance)
        .map(|(other, candidate)| (strsim::osa_distance(&folded, &other), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|&(distance, candidate)| {
            (distance, strsim::osa_distance(wanted, candidate), candidate)
        })
        .map(|(_, candidate)| candidate)
}

/// A question that offers the nearest of `known`, if one is near.
pub fn did_you_mean<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<String> {
    let nearest = closest(name, known)?;
    let remark = if nearest.eq_ignore_ascii_case(name) {
        "letter case counts: "
    } else {
        ""
    };
    Some(format!("{remark}did you mean `{nearest}`?"))
}

fn fold(name: &str) -> String {
    name.to_lowercase().replace('_', "")
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn forgives_slips_letter_case_and_underscores() {
        let names = ["first_name", "last_name", "if", "x"];
        for wanted in ["frist_name", "FIRSTNAME", "firstName", "first_nam"] {
            assert_eq!(closest(wanted, names), Some("first_name"));
        }
        assert_eq!(closest("iff", names), Some("if"));
        assert_eq!(closest("X", names), Some("x"));
    }

    #[test]
    fn suggests_nothing_far_fetched() {
        assert_eq!(closest("total", ["title", "email"]), None);
        assert_eq!(closest("y", ["x"]), None);
    }
}
