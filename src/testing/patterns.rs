//! Random, mostly valid patterns for tests.

use super::Random;

/// The pieces to build from, each a list of words.
#[derive(Clone, Copy)]
pub struct Grammar<'g> {
    pub atoms: &'g str,
    /// Assertions, which are never repeated.
    pub positions: &'g str,
    /// Back-references, which hold a group's number where they have `#`.
    pub references: &'g str,
    pub repeats: &'g str,
    /// The first of them captures.
    pub opens: &'g str,
    pub close: &'g str,
    pub or: &'g str,
    /// Keeps positions, references and the groups that they name out of repeats.
    pub has_plain_repeats: bool,
}

pub const EXTENDED: Grammar = Grammar {
    atoms: r"a a a b b c ab abc A ␣ - _ 1 . . [ab] [^a] [a-c] [^a-b␣] [[:alpha:]] [[:upper:]1] \w \W \s \S",
    positions: r"^ $ \< \> \b \B",
    references: "",
    repeats: "* * + + ? ? {2} {0,2} {1,3} {2,} {0} {,2}",
    opens: "(",
    close: ")",
    or: "|",
    has_plain_repeats: false,
};

pub const PERL: Grammar = Grammar {
    atoms: r"a a a b b c ab abc A ␣ - _ 1 . . [ab] [^a] [a-c\d] [^a-b␣] [[:^alpha:]] \w \W \s \S \d \h \N \R \X \x61 \Qa.\E \p{Po} \PL",
    positions: r"^ $ \b \B \A \z \Z (?i) (?-i) (?#c) (?<=a) (?<!b) (?<=ab|c) (?<!\w) (?<=^a)",
    references: r"\# \g{#} (?#) (?(#)a|b) (?(#)c)",
    repeats: "* * + + ? ? {2} {0,2} {1,3} {2,} *? +? ?? {1,2}? *+ ++ ?+",
    opens: "( ( ( (?: (?: (?> (?= (?! (?i:",
    close: ")",
    or: "|",
    has_plain_repeats: false,
};

impl Grammar<'_> {
    pub fn pattern(&self, random: &mut Random, depth: usize) -> String {
        self.alternation(random, depth, &mut 0, &mut Vec::new())
    }

    fn alternation(
        &self,
        random: &mut Random,
        depth: usize,
        groups: &mut usize,
        closed: &mut Vec<usize>,
    ) -> String {
        let count = if random.chance(3) {
            2 + random.below(2)
        } else {
            1
        };
        let before = closed.clone();
        let branch = |_| {
            let mut own = before.clone();
            let len = if random.chance(30) {
                0
            } else {
                1 + random.below(3)
            };
            let text: String = (0..len)
                .map(|_| self.item(random, depth, groups, &mut own))
                .collect();
            closed.extend(&own[before.len()..]);
            text
        };
        Vec::from_iter((0..count).map(branch)).join(self.or)
    }

    fn item(
        &self,
        random: &mut Random,
        depth: usize,
        groups: &mut usize,
        closed: &mut Vec<usize>,
    ) -> String {
        if random.chance(8) {
            return random.word(self.positions);
        }
        let repeat = if random.chance(3) {
            random.word(self.repeats)
        } else {
            String::new()
        };
        let is_tamed = self.has_plain_repeats && !repeat.is_empty();
        let atom =
            if !closed.is_empty() && !self.references.is_empty() && !is_tamed && random.chance(3) {
                random
                    .word(self.references)
                    .replace('#', &random.pick(closed).to_string())
            } else if depth > 0 && random.chance(3) {
                let open = random.word(self.opens);
                let captures = self.opens.split(' ').next() == Some(&open);
                *groups += usize::from(captures);
                let number = *groups;
                let known = closed.len();
                let inner = if is_tamed {
                    Self {
                        positions: "a",
                        references: "",
                        ..*self
                    }
                } else {
                    *self
                };
                let body = inner.alternation(random, depth - 1, groups, closed);
                closed.extend((captures && number < 10).then_some(number));
                closed.truncate(if is_tamed { known } else { closed.len() });
                open + &body + self.close
            } else {
                random.word(self.atoms)
            };
        atom + &repeat
    }
}
