/* Counts the lines that Hyperscan matches, as a yardstick: hyperscan PATTERN-FILE FILE
 *
 * It prints the count, and on standard error the seconds that compiling took. Build it with
 * `cc -O2 hyperscan.c -lhs`. Where a pattern can match a line end, the count is too high. */
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <hs/hs.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>

enum { MAX_PATTERNS = 1 << 16 };

static hs_database_t *compile(const char *path) {
  static char *patterns[MAX_PATTERNS];
  static unsigned flags[MAX_PATTERNS];
  FILE *list = fopen(path, "r");
  if (!list) err(2, "%s", path);
  unsigned count = 0;
  for (size_t room = 0; count < MAX_PATTERNS && getline(&patterns[count], &room, list) > 0; room = 0) {
    patterns[count][strcspn(patterns[count], "\n")] = '\0';
    flags[count++] = HS_FLAG_MULTILINE | HS_FLAG_ALLOWEMPTY;
  }
  hs_database_t *database;
  hs_compile_error_t *error;
  if (hs_compile_multi((const char **)patterns, flags, NULL, count, HS_MODE_BLOCK, NULL, &database, &error))
    errx(2, "%s", error->message);
  return database;
}

static int stop_at_match(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *end) {
  *(size_t *)end = to;
  return 1;
}

int main(int argc, char **argv) {
  if (argc != 3) errx(2, "usage: hyperscan PATTERN-FILE FILE");
  hs_database_t *database = compile(argv[1]);
  hs_scratch_t *scratch = NULL;
  hs_alloc_scratch(database, &scratch);
  fprintf(stderr, "%f\n", (double)clock() / CLOCKS_PER_SEC);

  struct stat status;
  int file = open(argv[2], O_RDONLY);
  if (file < 0 || fstat(file, &status)) err(2, "%s", argv[2]);
  const char *text = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, file, 0);
  const char *end = text + status.st_size;
  size_t lines = 0, match_end;
  while (text < end && hs_scan(database, text, end - text, 0, scratch, stop_at_match, &match_end) == HS_SCAN_TERMINATED) {
    const char *line_end = memchr(text + match_end, '\n', end - text - match_end);
    text = line_end ? line_end + 1 : end;
    lines++;
  }
  printf("%zu\n", lines);
}
