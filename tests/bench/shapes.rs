//! Makes patterns of the shapes that people write, from the words of a text.

use crate::random::Random;

/// A kind of text: its letters as a bracket expression, and words from it in the order that they
/// came.
pub struct Language {
    pub name: &'static str,
    letters: &'static str,
    capitals: &'static str,
    words: Vec<String>,
}

/// A pattern that means the same as an extended expression, as a Perl one and to ripgrep, but for
/// `\b`.
pub struct Shape {
    /// More than one for a list.
    pub patterns: Vec<String>,
    pub needs_perl: bool,
    pub ignores_case: bool,
}

/// In these, `W` is a word, `R` a rare one, `S` the start of a word, `E` the end of one, `L` a
/// letter, `C` the class of letters, `U` that of capitals, `V` all the cases of a word's start, `N`
/// a small number and `M` a larger one.
const SINGLE: &[&str] = &[
    // Literals and words
    "W",
    "R",
    "W W",
    "S",
    "L",
    r"\bW\b",
    r"\bS",
    r"E\b",
    "^ *W",
    "W[.;,]?$",
    "(W)",
    "L.L",
    "S.E",
    // Classes and counts
    "C+",
    "C{N}",
    "C{N,M}",
    "C{M,}",
    r"\bC{N}\b",
    "UC+",
    "UC+ UC+",
    "[0-9]+",
    "[0-9]{N}",
    r"[0-9]+\.[0-9]+",
    "[0-9a-f]{M}",
    "[^ ]+",
    "[^ ]{M}",
    ".{M}$",
    "C+E",
    "SC*",
    "SC+E",
    "C+ W",
    "W C+",
    "C+ +R +C+",
    "L[^ ]{N}L",
    "(C+ ){N}W",
    // Gaps
    "W.*W",
    "R.*",
    ".*R",
    "W.{0,M}W",
    "L.{N}L",
    ".{0,M}R.{0,M}",
    "W[^,.]{1,M0}W",
    r"\([^)]*\)",
    "\"[^\"]*\"",
    "L.{1,M} W|L.{1,M} W|L.{1,M} W",
    "W.*W.*W",
    // Alternations and groups
    "W|W",
    "R|R|R",
    "W|W|W|W|W|W|W|W",
    r"\b(W|W|W|W)\b",
    "(S|S|S)C*",
    "C+(E|E|E)",
    "(W|R) (W|W)",
    "(C+) (C+)",
    "(C+)[,.;] *(C+)",
    "(UC*|[0-9]+)[-_ ](C+)",
    "(LL?|L)+E",
    "(C{M})|(C{N})",
    "(W)? ?(C+)E",
    // Whole lines, long runs, suffixes and cases written out
    ".+",
    "[^,]+",
    "C{M0}",
    "[0-9a-z]{M,}",
    r"(C+\.)+(S|S|S|S|W|W)\b",
    "V",
    r"\bV\b",
];
const PERL_ONLY: &[&str] = &[
    "W.*?W",
    "L.+?L",
    r"\(.*?\)",
    "W.{1,M0}?W",
    "C+?E",
    r"\p{L}{N,}",
    r"\p{Lu}\p{Ll}+",
    r"\p{L}+ R",
    "(?:W|W).{0,M0}?[,.;]",
];
/// Each line of a list has one of these shapes.
const LISTED: &[&str] = &[
    "R",
    "R",
    r"\bR\b",
    "(R)",
    "R.W",
    "RC*",
    "R.{1,M0}W",
    "(^| )R",
    "SC+E R",
    r"\bS_[0-9a-z]{M}\b",
    "S.{0,M}[0-9a-z]{M0}",
    "C{N}-[0-9]{M}",
];

impl Language {
    pub fn new(name: &'static str, text: &str) -> Self {
        let (letters, capitals) = match name {
            "russian" => ("[а-я]", "[А-Я]"),
            "chinese" => ("[一-龥]", "[一-丿]"),
            "code" => ("[a-z_]", "[A-Z]"),
            _ => ("[a-z]", "[A-Z]"),
        };
        let is_letter = |c: char| c.is_alphabetic() && c.is_ascii() == letters.is_ascii();
        let runs = text
            .split(|c| !is_letter(c))
            .filter(|word| word.chars().count() > 1);
        // Chinese has no spaces between its words.
        let longest = if name == "chinese" { 3 } else { 20 };
        Self {
            name,
            letters,
            capitals,
            words: runs
                .step_by(7)
                .map(|word| word.chars().take(longest).collect())
                .collect(),
        }
    }

    pub fn shape(&self, random: &mut Random) -> Shape {
        let needs_perl = random.chance(8);
        let patterns = if needs_perl {
            vec![self.fill(random.pick::<&str>(PERL_ONLY), random)]
        } else if random.chance(8) {
            let template = random.pick(LISTED);
            (0..*random.pick(&[10, 40, 200, 1000]))
                .map(|_| self.fill(template, random))
                .collect()
        } else {
            vec![self.fill(random.pick::<&str>(SINGLE), random)]
        };
        // Whether `-i` reaches into a property differs between the programs.
        let ignores_case = random.chance(6) && !patterns[0].contains(r"\p{Lu}");
        Shape {
            patterns,
            needs_perl,
            ignores_case,
        }
    }

    fn fill(&self, template: &str, random: &mut Random) -> String {
        let mut pattern = String::new();
        for c in template.chars() {
            let word: Vec<char> = random.pick(&self.words).chars().collect();
            let part = word.len().min(3);
            match c {
                _ if pattern.ends_with(r"\p{") => pattern.push(c),
                'W' => pattern.extend(&word),
                'R' => pattern.extend(
                    (0..8)
                        .map(|_| random.pick(&self.words).clone())
                        .max_by_key(String::len),
                ),
                'S' => pattern.extend(&word[..part]),
                'E' => pattern.extend(&word[word.len() - part..]),
                'V' => {
                    let start = &word[..word.len().min(5)];
                    let in_case = |cases: usize, at: usize| match cases >> at & 1 {
                        0 => start[at].to_lowercase().to_string(),
                        _ => start[at].to_uppercase().to_string(),
                    };
                    let spell = |cases: usize| {
                        String::from_iter((0..start.len()).map(|at| in_case(cases, at)))
                    };
                    pattern += &format!(
                        "({})",
                        Vec::from_iter((0..1 << start.len()).map(spell)).join("|")
                    );
                }
                'L' => pattern.push(*random.pick(&word)),
                'C' => pattern.push_str(self.letters),
                'U' => pattern.push_str(self.capitals),
                'N' => pattern.push_str(&(2 + random.below(6)).to_string()),
                'M' => pattern.push_str(&(8 + random.below(13)).to_string()),
                _ => pattern.push(c),
            }
        }
        pattern
    }
}
