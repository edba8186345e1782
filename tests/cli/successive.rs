//! Which matches follow one another in a line, with perl and sed as oracles.

use crate::common::{Random, check, finds, quoted, replaces, row};

#[test]
fn after_a_match_that_keep_made_empty() {
    check([
        replaces("-P", r"\d{3}\K", ",", "123456789", "123,456,789,"),
        finds("-P", r",\K[^,]*", "k,,v", &["v"]),
        replaces("-P", r"a\K", "-", "aab", "a-a-b"),
        replaces("-P", r"a\K|b", "-", "abab", "a--a--"),
    ]);
}

/// A command that writes some random lines to `f`.
fn random_lines(random: &mut Random) -> String {
    let text: String = (0..120).map(|_| random.word(r"a a a b b c ␣ \n")).collect();
    format!(r"printf '{text}\n' >f")
}

fn random_items(random: &mut Random, items: &str) -> String {
    (0..1 + random.below(3))
        .map(|_| random.word(items))
        .collect()
}

/// Perl lets an empty match follow another match, so every pattern here takes a character.
#[test]
fn perl_patterns_agree_with_perl() {
    let items = r"a* b? .*? (a|ab) (b|)+ \K \K \b (?=a) (?<!b) [ab]{2} \w+? (?>a*) $";
    check(Random::cases(200).map(|mut random| {
        let mut branch = || {
            [
                random.word(r"a b . \w (a) ^."),
                random_items(&mut random, items),
            ]
            .concat()
        };
        let pattern = quoted(&[branch(), branch()].join("|"));
        let lines = random_lines(&mut random);
        row(
            "the matches are perl's",
            format!(r#"{lines}; export P={pattern}; diff <(grep -P --passthru --replace='<&,\1>' "$P" f) <(perl -lpe 's/$ENV{{P}}/<$&,$1>/g' f)"#),
            "",
        )
        .needs("perl")
    }));
}

#[test]
fn extended_patterns_agree_with_sed() {
    let items = "a b a* b? .? (a|ab) (b|) [ab]{2} [^a]* c+ (ab)*";
    check(Random::cases(200).map(|mut random| {
        let pattern = format!(
            "{}{}|{}{}",
            random.word("  ^"),
            random_items(&mut random, items),
            random_items(&mut random, items),
            random.word("  $")
        );
        let lines = random_lines(&mut random);
        row(
            "the matches are sed's, empty ones too",
            format!("{lines}; diff <(grep -E --passthru --replace='<&>' '{pattern}' f) <(sed -E 's/{pattern}/<&>/g' f)"),
            "",
        )
        .needs("sed")
    }));
}
