//! Holds every plan and every strategy against the plain backtracker, under both rules.

use super::harness::{REGULAR_PERL, check_many, lines_of};
use crate::syntax::Dialect;
use crate::testing::Random;
use crate::testing::patterns::{EXTENDED, Grammar, PERL};

#[test]
fn posix_patterns() {
    let atoms = format!(
        "{} é É я 中 s [é-я] [^é] [中s] [一-龥] [я-😀]",
        EXTENDED.atoms
    );
    check_many(3000, 90, |random| {
        let grammar = Grammar {
            atoms: &atoms,
            references: if random.chance(4) { r"\#" } else { "" },
            ..EXTENDED
        };
        (
            lines_of(random, 2, |random| grammar.pattern(random, 2)),
            Dialect::Extended,
        )
    });
}

#[test]
fn perl_patterns() {
    let atoms = format!("{} é 中 s [é-я] [一-龥]", PERL.atoms);
    let opens = format!("{} (?<= (?<!", PERL.opens);
    let positions = format!(
        r"{} \K \G (*F) (*ACCEPT) (*PRUNE) (*THEN) (?m)",
        PERL.positions
    );
    check_many(3000, 70, |random| {
        let grammar = Grammar {
            atoms: &atoms,
            positions: &positions,
            opens: &opens,
            ..PERL
        };
        (
            lines_of(random, 1, |random| grammar.pattern(random, 2)),
            Dialect::Perl,
        )
    });
}

#[test]
fn regular_perl_patterns() {
    let atoms = format!("{} é 中 s [é-я]", EXTENDED.atoms);
    let grammar = Grammar {
        atoms: &atoms,
        ..REGULAR_PERL
    };
    check_many(3000, 90, |random| {
        (
            lines_of(random, 4, |random| grammar.pattern(random, 2)),
            Dialect::Perl,
        )
    });
}

#[test]
fn lists_that_mix_regular_patterns_with_others() {
    check_many(1000, 70, |random| {
        (
            lines_of(random, 8, |random| PERL.pattern(random, 1)),
            Dialect::Perl,
        )
    });
}

#[test]
fn lists_of_strings() {
    check_many(1500, 100, |random| {
        let longest = 1 + random.below(12);
        let string = |random: &mut Random| {
            (0..random.below(longest) + usize::from(!random.chance(100)))
                .map(|_| random.word("a a a b b c ab A ␣ - 1 é É s ."))
                .collect()
        };
        (
            lines_of(random, 40, string),
            *random.pick(&[Dialect::Fixed, Dialect::Basic, Dialect::Perl]),
        )
    });
}

#[test]
fn alternations_of_many_strings() {
    check_many(600, 100, |random| {
        let alternation = |random: &mut Random| {
            let string =
                |_| random.word("a ab abc b ca é") + &random.word(r"a b c 1 ␣ ab \. \| c?");
            Vec::from_iter((0..6).map(string)).join("|")
        };
        (
            lines_of(random, 3, alternation),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn lists_of_long_strings_that_overlap_themselves() {
    check_many(1000, 100, |random| {
        let string =
            |random: &mut Random| "a".repeat(10 + random.below(8)) + &random.word("b b ␣ ␣a ba a");
        (lines_of(random, 5, string), Dialect::Fixed)
    });
}

#[test]
fn lists_that_share_a_key() {
    check_many(200, 90, |random| {
        let pattern = |random: &mut Random| {
            let choice = |random: &mut Random| {
                random.word("ab bc ca a_ 1- Ab é") + &random.word("a b c 1 _ b? [ab]")
            };
            let gap = random.word(".* .{1,4} [^a]? \\b");
            format!("abc{gap}({}|{})", choice(random), choice(random))
        };
        (
            lines_of(random, 60, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn lists_of_expressions() {
    check_many(500, 90, |random| {
        let has_runs = random.chance(5);
        let pattern = |random: &mut Random| {
            random.word("(^|-) (c*) ([^a]) () () ()")
                + &random.word("abc bca cab a_ 1- Ab é as aa ab")
                + &random.word("a b c 1 _")
                + &if has_runs && !random.chance(4) {
                    random.word("[a-c1_]{20} a{21,} .*\\w{20}")
                } else {
                    EXTENDED.pattern(random, 0).replace('|', "")
                }
        };
        (
            lines_of(random, 50, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn lists_that_differ_in_one_string() {
    check_many(800, 60, |random| {
        let frames = [(); 3].map(|()| {
            let before = random.word(r"(^|-) ^ \b c* [ab] a{ \x6 (?i) ( \1 a| (a){2} ()");
            (before, random.word(r"$ \b [^b] * + } ) |b (c|$) () ()"))
        });
        let is_valid = |(before, after): &&(String, String)| {
            (before == "(") == (after == ")") && before != r"\1"
        };
        let frames = Vec::from_iter(frames.iter().filter(is_valid));
        let pattern = |random: &mut Random| {
            let core = String::from_iter(
                (0..2 + random.below(3)).map(|_| random.word(r"a a b b c ab A 1 1 - _ s \.")),
            );
            match frames.get(random.below(frames.len() + 1)) {
                Some((before, after)) => format!("{before}{core}{after}"),
                None => format!("{core}$"),
            }
        };
        (
            lines_of(random, 40, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn rules_of_which_only_some_ignore_case() {
    check_many(600, 100, |random| {
        let pattern = |random: &mut Random| {
            let key = (0..3 + random.below(3)).map(|_| random.word("a a A b B s ab 1"));
            let key = String::from_iter(key);
            random.word(r"(?i) () () \b") + &key + &random.word(r"[ab] c? \w+ (?i)a")
        };
        (lines_of(random, 40, pattern), Dialect::Perl)
    });
}

#[test]
fn rules_with_keys_among_alternatives_and_runs_after_them() {
    check_many(600, 100, |random| {
        let pattern = |random: &mut Random| {
            random.word(r"\b ^ [ab]? () ()")
                + &random.word("abc aab Aab (ab|ca)b (aa|b(c|ab))a a(|b)ab (abc|1)")
                + &random.word(r".{0,5} .* [_1]? ()")
                + &random.word(r"[ab]{7} a{9} \w{8} [a-c1_]{12} b $")
        };
        (
            lines_of(random, 30, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn exploding_patterns() {
    check_many(150, 100, |random| {
        let pattern = format!(
            "[ab]{}{{{}}}[^b]{}",
            random.word(r". [^c] \w (.|ab)"),
            4 + random.below(12),
            random.word(r"$ \b [c1]? (x{90})?. (x{150})?. (x{300})?. (x{600})?.")
        );
        (
            lines_of(random, 2, |random| random.word("a? b? c") + &pattern),
            Dialect::Extended,
        )
    });
}

#[test]
fn jumbles_of_syntax() {
    let tokens = concat!(
        r"a a b c 1 2 9 é ( ( ) ) ) [ ] ] { } , | * + ? ^ $ . - \ \ : = ! < > ' & # ␣ \( \) \{ \} \| \1 \2 [: :] [. .] [= =] alpha {1,2} ",
        r"(? (?: (?< (?<= (?P (?| (?( (?R) (?1) (?-1) (?x) (?xx) (?<n> n) (?& (?(DEFINE) (?(R) \g \k \p L \x \o \c \N \Q \E \K \0 ",
        r"(* (*UCP) (*SKIP) (*COMMIT) (*THEN) (*ACCEPT) 99999999999"
    );
    check_many(12_000, 20, |random| {
        let mut pattern = lines_of(random, 1, |random| {
            (0..random.below(9)).map(|_| random.word(tokens)).collect()
        });
        if random.chance(10) {
            pattern.insert(random.below(pattern.len()), *random.pick(b"\0\xC3\xA9\xFF"));
        }
        (
            pattern,
            *random.pick(&[
                Dialect::Basic,
                Dialect::Extended,
                Dialect::Perl,
                Dialect::Perl,
            ]),
        )
    });
}

#[test]
fn long_runs_of_one_class() {
    check_many(600, 100, |random| {
        let pattern = |random: &mut Random| {
            let class =
                random.word(r"a [ab] [a-c1] \w \S [^c␣] (a|b) (a{2,3}) (a{2}) [aé中] [一-龥]");
            let count = random.word("{7} {8,} {7,9} {0,9} {4}[ab]{4} {70}");
            random.word(r"  ^ \b c .*") + &class + &count + &random.word(r"  $ \b b ␣")
        };
        (
            lines_of(random, 3, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn cases_written_out() {
    check_many(600, 100, |random| {
        let endings = random.word("b bc c");
        let string = |random: &mut Random| {
            random.word("a A [aA] [sS]")
                + &random.word("a A é É s")
                + &random.word(&endings.replace('c', " B"))
                + &random.word("a a A")
        };
        (
            lines_of(random, 30, string),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn back_references_at_a_fixed_distance() {
    check_many(1000, 80, |random| {
        let atom = |random: &mut Random| random.word(r"a . . [ab] \w é [^a] .{2} a* b? \b");
        let quote = |random: &mut Random| random.word(r"\1 \2 \1 \2 \1+ \2{2} \1? (\2|a) . b");
        let [first, between, second] = [(); 3].map(|()| atom(random));
        let pattern = format!(
            "({first}){between}({second}){}{}\n",
            quote(random),
            quote(random)
        );
        (
            pattern.into_bytes(),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn whole_lines_of_a_bounded_length() {
    check_many(1000, 90, |random| {
        let item = |random: &mut Random| {
            random.word(r". . \w [^b] é [é-я] [一-龥] (a|bb)")
                + &random.word("{2} {3} {0,4} {2,9} {3,} ? ")
        };
        let pattern = format!("^{}{}$\n", item(random), item(random));
        (
            pattern.into_bytes(),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn loops_that_a_long_character_leaves() {
    check_many(600, 90, |random| {
        let run = random.word(".* .*? .+? [^c]* [^c]*? [^c1]*?");
        let start = random.word("a é 中 ^");
        let end = random.word("é я 中 丯 😀 éa (?:я|😀) (?:中|丯|É) (?:b|ſ)");
        (format!("{start}{run}{end}\n").into_bytes(), Dialect::Perl)
    });
}

#[test]
fn recursion_over_brackets() {
    check_many(2000, 75, |random| {
        // The texts have no brackets, so `a` opens and `b` closes.
        let filler = random.word("[^ab] [^ab] [^ab] [^a] [^b] c [é_1-]");
        let call = random.word(r"(?1) (?1) (?R) ((?1)) (?>(?1)) (?1)?");
        let run = |random: &mut Random| filler.clone() + &random.word("+ ++ * *+ +? {1} {2,}");
        let inside = match random.below(5) {
            0 => format!("{filler}*(?:{call}{})*", run(random)),
            1 => format!("(?>{call}|{})*", run(random)),
            2 => format!("({filler}|{call})*+"),
            _ => format!("(?:{}|{call}){}", run(random), random.word("* * *+ *? +")),
        };
        let before = random.word(r"(?:) (?:) \w+ .*? c*+ ^");
        let after = random.word(r"(?:) (?:) \1 \2? c $");
        (
            format!("{before}(a{inside}b){after}\n").into_bytes(),
            Dialect::Perl,
        )
    });
}
