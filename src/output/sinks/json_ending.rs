//! The `end` and `summary` messages of JSON output that a limit has cut short. They count what was written,
//! since how far other threads had searched is chance.

use std::time::Instant;

use serde_json::{Value, json};

use super::json_stats::{Stats, json_summary};
use crate::output::Totals;

pub struct JsonEnding {
    started: Instant,
    totals: Totals,
    /// The path and the counts of the input that has begun and not ended.
    open: Option<(Value, Totals)>,
}

impl Default for JsonEnding {
    fn default() -> Self {
        Self {
            started: Instant::now(),
            totals: Totals::default(),
            open: None,
        }
    }
}

impl JsonEnding {
    /// Takes note of a message that is being written.
    pub fn note(&mut self, line: &[u8]) {
        let Ok(message) = serde_json::from_slice::<Value>(line) else {
            return;
        };
        let data = &message["data"];
        if message["type"] == "begin" {
            self.open = Some((
                data["path"].clone(),
                Totals {
                    searches: 1,
                    ..Totals::default()
                },
            ));
        }
        let Some((_, own)) = &mut self.open else {
            return;
        };
        if message["type"] == "end" {
            own.bytes_searched = data["stats"]["bytes_searched"].as_u64().unwrap_or(0);
            self.totals.add(own);
            self.open = None;
            return;
        }
        own.bytes_printed += line.len() as u64;
        if message["type"] == "match" {
            own.searches_with_match = 1;
            own.matched_lines += data["lines"]["text"]
                .as_str()
                .map_or(1, |text| text.lines().count() as u64);
            own.matches += data["submatches"].as_array().map_or(0, Vec::len) as u64;
        }
    }

    pub fn into_messages(mut self) -> Vec<u8> {
        let mut messages = String::new();
        if let Some((path, own)) = self.open {
            let data = json!({ "path": path, "binary_offset": null, "stats": Stats::from(&own) });
            messages = format!("{{\"type\":\"end\",\"data\":{data}}}\n");
            self.totals.add(&own);
        }
        (messages + &json_summary(&self.totals, self.started.elapsed())).into_bytes()
    }
}
