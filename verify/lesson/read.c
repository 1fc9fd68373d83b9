/* From a lesson's text to its blocks and its figures. The first characters of a line give
 * its kind. */
#include "verify/lesson/lesson.h"

#include "fem/formula/parse.h"
#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "linalg/random.h"
#include "verify/data.h"
#include "verify/study/settings.h"

#include <math.h>
#include <string.h>

enum { MAX_LESSON_BYTES = 1 << 18, MAX_FIGURES = 1000, MAX_CHOICES = 1000000 };

typedef struct {
    Lesson *lesson;
    char *rest; /* of the text */
    int line;
    bool is_open; /* the next line may go on with the last block */
    bool in_answers;
    int question;
    int command; /* the last one; -1 before the first */
    Random random;
} Reader;

bool lesson_blame(const Lesson *lesson, int line)
{
    error_prepend(lesson->error, "%s:%d: ", lesson->origin, line);
    return false;
}

static char *next_line(Reader *reader)
{
    reader->line++;
    return text_next_line(&reader->rest);
}

static Block *add_block(Reader *reader, BlockKind kind, const char *name, const char *source)
{
    Lesson *lesson = reader->lesson;
    Block *block = GROW(Block, lesson->block, lesson->blocks) + lesson->blocks;
    lesson->blocks++;
    *block = (Block){.kind = kind,
                     .line = reader->line,
                     .is_answer = reader->in_answers,
                     .name = text_copy(name),
                     .source = text_copy(source),
                     .question = reader->question};
    return block;
}

static void extend(Block *block, const char *joint, const char *more)
{
    char *longer = text_format("%s%s%s", block->source, joint, more);
    free(block->source);
    block->source = longer;
}

static bool add_figure(Reader *reader, Figure figure, const char *name, const char *formula)
{
    Lesson *lesson = reader->lesson;
    const Figure *earlier = figure_find(lesson, name);
    if (!formula_is_name(name) || unit_is_reserved(name) || names_equal(name, "seed"))
        return FAIL(lesson->error,
                    "'%.60s' cannot name a figure; use letters, digits and _, and no unit", name);
    if (earlier)
        return FAIL(lesson->error, "'%.60s' is defined on line %d too; rename one", name,
                    earlier->line);
    if (lesson->figures == MAX_FIGURES)
        return FAIL(lesson->error, "a lesson may have at most %d figures", MAX_FIGURES);
    figure.line = reader->line;
    figure.is_answer = reader->in_answers;
    figure.name = text_copy(name);
    figure.formula = text_copy(formula);
    GROW(Figure, lesson->figure, lesson->figures)[lesson->figures] = figure;
    lesson->figures++;
    return true;
}

/* Ends the text at the mark, and returns what follows that; NULL if there is no mark. */
static char *cut(char *text, const char *mark)
{
    char *at = text ? strstr(text, mark) : NULL;
    if (!at)
        return NULL;
    *at = '\0';
    return text_trim(at + strlen(mark));
}

static double plain_number(const char *text)
{
    char *end = NULL;
    const double number = text ? strtod(text, &end) : NAN;
    return text && end > text && !end[strspn(end, " ")] && isfinite(number) ? number : NAN;
}

static bool read_vary(Reader *reader, char *text)
{
    char *usual = cut(text, "=");
    char *from = cut(usual, " from ");
    char *to = cut(from, " to ");
    const double step = plain_number(cut(to, " by "));
    const double least = plain_number(from);
    const double choices = floor((plain_number(to) - least) / step + 1e-6) + 1;
    if (isnan(plain_number(usual)) || !(step > 0 && choices >= 1 && choices <= MAX_CHOICES))
        return FAIL(reader->lesson->error,
                    "expected plain numbers, as in @vary A = 0.2 from 0.1 to 0.3 by 0.01");
    char drawn[32]; /* rounded as the student sees it */
    snprintf(drawn, sizeof drawn, "%.10g",
             least + step * random_below(&reader->random, (int)choices));
    const Figure figure = {.kind = FIGURE_PARAMETER,
                           .is_known = true,
                           .value = plain_number(reader->lesson->seed ? drawn : usual)};
    return add_figure(reader, figure, text_trim(text), "");
}

static bool read_let(Reader *reader, char *text)
{
    const char *formula = cut(text, "=");
    if (!formula)
        return FAIL(reader->lesson->error, "expected @let NAME = FORMULA");
    return add_figure(reader, (Figure){.kind = FIGURE_DERIVED}, text_trim(text), formula);
}

/* "e = l2 at 8 16" gives e_8 and e_16, and "e = l2 at 8" gives e. */
static bool read_measure(Reader *reader, char *text)
{
    char *formula = cut(text, "=");
    const char *meshes = cut(formula, " at ");
    const char *name = text_trim(text);
    Figure figure = {.kind = FIGURE_MEASURED, .command = reader->command};
    if (!formula || reader->command < 0)
        return FAIL(reader->lesson->error, "expected @measure NAME = FORMULA, below a command");
    const bool is_list = meshes && strchr(meshes, ' ');
    bool ok = meshes || add_figure(reader, figure, name, formula);
    for (char n[MAX_ITEM]; ok && meshes && list_next(&meshes, " ", n);) {
        char *numbered = text_format("%s_%s", name, n);
        figure.at = plain_number(n);
        ok = add_figure(reader, figure, is_list ? numbered : name, formula);
        free(numbered);
    }
    return ok;
}

static bool read_ask(Reader *reader, char *text)
{
    const char *label = cut(text, ":");
    char *tolerance = cut(text, " within ");
    const AskKind kind = cut(tolerance, "%")    ? ASK_RELATIVE
                         : tolerance            ? ASK_ABSOLUTE
                         : cut(text, " yes/no") ? ASK_YES_OR_NO
                                                : ASK_EXACT;
    if (!label || (tolerance && !(plain_number(tolerance) >= 0)))
        return FAIL(reader->lesson->error, "expected @ask NAME: LABEL, where NAME may be followed "
                                           "by 'within 0.1', 'within 2 %%' or 'yes/no'");
    Block *ask = add_block(reader, BLOCK_ASK, text_trim(text), label);
    ask->ask = kind;
    ask->tolerance = tolerance ? plain_number(tolerance) : 0;
    return true;
}

static bool read_claim(Reader *reader, char *text)
{
    add_block(reader, BLOCK_CLAIM, "", text);
    return true;
}

static bool read_file(Reader *reader, char *name)
{
    if (!*name || strchr(".-", *name) || strpbrk(name, "/\\ "))
        return FAIL(reader->lesson->error,
                    "expected @file NAME, with a plain name such as beam.ini");
    Block *file = add_block(reader, BLOCK_FILE, name, "");
    while (*reader->rest) {
        const char *line = next_line(reader);
        if (strncmp(line, "@end", 4) == 0)
            return true;
        extend(file, line, "\n");
    }
    reader->line = file->line;
    return FAIL(reader->lesson->error, "this file does not end; close it with a line @end");
}

static bool read_directive(Reader *reader, char *line)
{
    static const char *const names[] = {"@vary",  "@let",  "@measure", "@ask",
                                        "@claim", "@file", NULL};
    static bool (*const read[])(Reader *, char *) = {read_vary, read_let,   read_measure,
                                                     read_ask,  read_claim, read_file};
    char *rest = cut(line, " ");
    const int k = names_find(names, line, "directive", reader->lesson->error);
    return k >= 0 && read[k](reader, rest ? rest : strchr(line, '\0'));
}

static void read_command(Reader *reader, const char *line)
{
    reader->command = reader->lesson->blocks;
    Block *command = add_block(reader, BLOCK_COMMAND, "", line);
    while (text_ends_with(command->source, "\\") && *reader->rest)
        extend(command, "\n", next_line(reader));
}

/* Of the "-", "1." or "a)" that starts an item; 0 if the line has none. */
static size_t mark_length(const char *line)
{
    const size_t digits = strspn(line, "0123456789");
    if (digits > 0 && digits < 3 && strncmp(line + digits, ". ", 2) == 0)
        return digits + 1;
    if (*line >= 'a' && *line <= 'z' && strncmp(line + 1, ") ", 2) == 0)
        return 2;
    return strncmp(line, "- ", 2) == 0;
}

/* Lines that follow each other make one block. */
static void read_prose(Reader *reader, char *line)
{
    Block *last = lesson_end(reader->lesson) - 1;
    const size_t mark = mark_length(line);
    const BlockKind kind = strncmp(line, "    ", 4) == 0 ? BLOCK_FORMULAS
                           : *line == '|'                ? BLOCK_TABLE
                                                         : BLOCK_PARAGRAPH;
    const char *text = kind == BLOCK_FORMULAS ? line + 4 : line + strspn(line, " ");
    if (mark > 0) {
        line[mark] = '\0';
        reader->question = (int)strtol(line, NULL, 10);
        add_block(reader, BLOCK_ITEM, line, text_trim(line + mark + 1));
    } else if (reader->is_open &&
               (last->kind == BLOCK_ITEM ? BLOCK_PARAGRAPH : last->kind) == kind) {
        extend(last, kind == BLOCK_PARAGRAPH ? " " : "\n", text);
    } else {
        add_block(reader, kind, "", text);
    }
}

static bool read_line(Reader *reader, char *line)
{
    bool ok = true;
    bool is_prose = false;
    if (*line == '@') {
        ok = read_directive(reader, text_trim(line));
    } else if (strncmp(line, "## ", 3) == 0) {
        const char *heading = text_trim(line + 3);
        reader->in_answers |= names_equal(heading, "answers");
        add_block(reader, BLOCK_HEADING, "", heading);
    } else if (strncmp(line, "$ ", 2) == 0) {
        read_command(reader, text_trim(line + 2));
    } else if (line[strspn(line, " \t")]) {
        read_prose(reader, line);
        is_prose = true;
    }
    reader->is_open = is_prose;
    return ok || lesson_blame(reader->lesson, reader->line);
}

static void add_instructions(Reader *reader)
{
    const Lesson *lesson = reader->lesson;
    char *seed = lesson->seed ? text_format(" --seed %lld", lesson->seed) : text_copy("");
    char *text = text_format(
        "Get the files with `corfem lesson %s%s --out %s`, and work in that folder. Enter "
        "your numbers in `%s-form.txt`; `corfem lesson %s --check` then marks them.",
        lesson->origin, seed, lesson->name, lesson->name, lesson->origin);
    add_block(reader, BLOCK_PARAGRAPH, "", text);
    free(text);
    free(seed);
}

static bool check_asks(const Lesson *lesson)
{
    for (const Block *ask = lesson->block; ask < lesson_end(lesson); ask++) {
        if (ask->kind != BLOCK_ASK)
            continue;
        const Block *first = ask_find(lesson, ask->name);
        if (first == ask && !ask->is_answer && figure_find(lesson, ask->name))
            continue;
        error_set(lesson->error,
                  "ask for '%.60s' once, above the answers, and define it by @let or @measure",
                  ask->name);
        return lesson_blame(lesson, ask->line);
    }
    return true;
}

/* Neighbouring seeds would give the generator nearly the same first draws. */
static Random scramble(long long seed)
{
    Random random = {(uint64_t)seed};
    for (int k = 0; k < 3; k++) {
        random_uniform(&random);
        random.state ^= random.state >> 29;
    }
    return random;
}

static bool read_text(Lesson *lesson, char *text)
{
    Reader reader = {lesson, text, .command = -1, .random = scramble(lesson->seed)};
    const char *title = next_line(&reader);
    if (strncmp(title, "# ", 2) != 0) {
        error_set(lesson->error,
                  "a lesson starts with '# ' and its title; `corfem show orders` prints one");
        return lesson_blame(lesson, 1);
    }
    lesson->title = data_title(title);
    add_instructions(&reader);
    while (*reader.rest)
        if (!read_line(&reader, next_line(&reader)))
            return false;
    return check_asks(lesson);
}

bool lesson_read(Lesson *lesson)
{
    const DataFile *built_in = data_find("lessons", lesson->origin);
    lesson->name = built_in ? text_copy(built_in->name) : data_stem(lesson->origin);
    if (!built_in && !strpbrk(lesson->origin, "./")) {
        error_set(lesson->error, "there is no lesson '%.80s'", lesson->origin);
        data_suggest("lessons", lesson->origin, lesson->error);
        return false;
    }
    size_t size = 0;
    char *bytes =
        built_in ? NULL
                 : text_read_file(lesson->origin, "lesson", MAX_LESSON_BYTES, &size, lesson->error);
    char *text = built_in ? text_copy(built_in->text) : bytes ? text_decode(bytes, size) : NULL;
    if (bytes && !text)
        error_set(lesson->error, "%s is not plain text; save the lesson as UTF-8", lesson->origin);
    const bool ok = text && read_text(lesson, text);
    free(bytes);
    free(text);
    return ok;
}

void lesson_free(Lesson *lesson)
{
    for (int k = 0; k < lesson->blocks; k++) {
        free(lesson->block[k].name);
        free(lesson->block[k].source);
        free(lesson->block[k].text);
    }
    for (int k = 0; k < lesson->figures; k++) {
        free(lesson->figure[k].name);
        free(lesson->figure[k].formula);
    }
    free(lesson->block);
    free(lesson->figure);
    free(lesson->name);
    free(lesson->title);
}
