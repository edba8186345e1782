//! Promises about the command line that later releases must keep.

use super::getopt::resolve;

/// The long options of releases 0.1.0 to 0.4.0. Each could be cut short anywhere from its `|` on.
const RELEASED: &str = "
    ext|ended-regexp fix|ed-strings fix|ed-regexp ba|sic-regexp p|erl-regexp reg|exp file|
    ig|nore-case no-i|gnore-case wo|rd-regexp line-r|egexp inv|ert-match cou|nt
    files-with-|matches files-witho|ut-match q|uiet s|ilent no-m|essages m|ax-count
    o|nly-matching rep|lace pa|ssthru col|or col|our line-b|uffered line-n|umber
    by|te-offset wi|th-filename no-f|ilename la|bel ini|tial-tab null| a|fter-context
    be|fore-context con|text g|roup-separator no-g|roup-separator rec|ursive
    der|eference-recursive di|rectories dev|ices inc|lude exclude| exclude-f|rom
    exclude-d|ir t|ext binary-|files null-|data binary| en|coding cr|lf th|reads ge|nerate
    v|ersion h|elp u|nix-byte-offsets
    and| ans|i colu|mn deb|ug dec|ompress dif|f files-f|rom files0|-from gi|tignore hea|ding in-|place
    j|son max-col|umns max-d|epth mu|ltiline not| pr|ogress sc|ope sm|art-case so|rt type|
    type-l|ist type-n|ot
    count-|matches files| fu|zzy ind|ex one|-pattern pre| pre-|glob st|ats tem|plate
    count-b|y except| except-|from fun|ction-context gl|ob hi|dden hy|perlink-format
    igl|ob int|eractive max-f|ilesize no-hi|dden par|agraph pres|erve-case reco|rd show-f|unction show-p|attern sortr| vi|mgrep
    no-gi|tignore no-in|dex no-he|ading no-co|lumn no-d|ecompress no-cr|lf no-mu|ltiline";

#[test]
fn every_released_abbreviation_keeps_its_meaning() {
    for entry in RELEASED.split_whitespace() {
        let shortest = entry.find('|').unwrap();
        let name = entry.replace('|', "");
        for len in shortest..=name.len() {
            let abbreviation = &name[..len];
            let spec = resolve(abbreviation.as_bytes()).ok().flatten();
            let is_kept = spec.is_some_and(|spec| spec.longs().any(|long| long == name));
            assert!(is_kept, "--{abbreviation} no longer means --{name}");
        }
    }
}
