/* A lesson as text, JSON and CSV. */
#include "verify/lesson/lesson.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

char *ask_rule(const Block *ask)
{
    if (ask->ask == ASK_EXACT || ask->ask == ASK_YES_OR_NO)
        return text_copy(ask->ask == ASK_EXACT ? "exactly" : "yes or no");
    return text_format("within %g%s", ask->tolerance, ask->ask == ASK_RELATIVE ? " %" : "");
}

char *ask_value(const Block *ask, double value)
{
    if (ask->ask == ASK_YES_OR_NO && (value == 0 || value == 1))
        return text_copy(value == 1 ? "yes" : "no");
    return isfinite(value) ? text_format("%.6g", value) : text_copy("-");
}

double ask_answer(const Lesson *lesson, const Block *ask)
{
    return lesson->shows_answers ? figure_find(lesson, ask->name)->value : NAN;
}

static void print_lines(FILE *file, const char *text)
{
    while (*text) {
        const int length = (int)strcspn(text, "\n");
        fprintf(file, "%s%.*s\n", length > 0 ? "    " : "", length, text);
        text += length + (text[length] != '\0');
    }
}

char *table_next_cell(char **row)
{
    char *cell = *row + (**row == '|');
    if (!cell[strspn(cell, " ")])
        return NULL;
    *row = cell + strcspn(cell, "|");
    if (**row)
        *(*row)++ = '\0';
    return text_trim(cell);
}

enum { MAX_COLUMNS = 16 };

/* Widens the columns to fit the table, and prints it unless the file is NULL. */
static void lay_out_table(FILE *file, const char *table, int widths[MAX_COLUMNS])
{
    char *copy = text_copy(table);
    for (char *rest = copy; *rest;) {
        char *row = text_next_line(&rest);
        const char *cell = table_next_cell(&row);
        for (int k = 0; cell; k += k + 1 < MAX_COLUMNS, cell = table_next_cell(&row)) {
            const int width = text_width(cell, strlen(cell));
            widths[k] = width > widths[k] ? width : widths[k];
            if (file && k == 0)
                fprintf(file, "    %s%*s", cell, widths[k] - width, "");
            else if (file)
                fprintf(file, "   %*s%s", widths[k] - width, "", cell);
        }
        if (file)
            fputc('\n', file);
    }
    free(copy);
}

static void print_table(FILE *file, const char *table)
{
    int widths[MAX_COLUMNS] = {0};
    lay_out_table(NULL, table, widths);
    lay_out_table(file, table, widths);
}

static void print_ask(FILE *file, const Lesson *lesson, const Block *ask)
{
    char *rule = ask_rule(ask);
    char *value = ask_value(ask, ask_answer(lesson, ask));
    fprintf(file, "      %s = %s   (%s; %s)\n", ask->name, lesson->shows_answers ? value : "______",
            ask->text, rule);
    free(rule);
    free(value);
}

static void print_block(FILE *file, const Lesson *lesson, const Block *block)
{
    switch (block->kind) {
    case BLOCK_HEADING:
        fprintf(file, "## %s\n", block->text);
        break;
    case BLOCK_ITEM:
        fprintf(file, "%s ", block->name);
        text_print_indented(file, block->text, (int)strlen(block->name) + 1);
        break;
    case BLOCK_FORMULAS:
        print_lines(file, block->text);
        break;
    case BLOCK_TABLE:
        print_table(file, block->text);
        break;
    case BLOCK_COMMAND:
        fprintf(file, "    $ %s\n", block->text);
        break;
    case BLOCK_FILE:
        fprintf(file, "The file %s:\n\n", block->name);
        print_lines(file, block->text);
        break;
    case BLOCK_ASK:
        print_ask(file, lesson, block);
        break;
    default:
        text_print_wrapped(file, block->text);
    }
}

void lesson_print(FILE *file, const Lesson *lesson)
{
    fprintf(file, "# %s\n", lesson->title);
    BlockKind before = BLOCK_HEADING;
    for (const Block *block = lesson->block; block < lesson_end(lesson); block++) {
        if (!block->text)
            continue;
        if (block->kind != BLOCK_ASK && (block->kind != BLOCK_COMMAND || before != BLOCK_COMMAND))
            fputc('\n', file);
        print_block(file, lesson, block);
        before = block->kind;
    }
}

static void write_blocks(Json *json, const Lesson *lesson, const char *key, BlockKind kind)
{
    json_array(json, key);
    for (const Block *block = lesson->block; block < lesson_end(lesson); block++) {
        if (block->kind != kind || !block->text)
            continue;
        json_object(json, NULL);
        if (*block->name)
            json_text(json, "name", block->name);
        json_text(json, "text", block->text);
        if (kind == BLOCK_ASK) {
            char *rule = ask_rule(block);
            json_number(json, "question", block->question);
            json_text(json, "rule", rule);
            json_number(json, "computed", ask_answer(lesson, block));
            free(rule);
        }
        json_end(json);
    }
    json_end(json);
}

void lesson_write_json(FILE *file, const Lesson *lesson, bool passed)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_text(&json, "name", lesson->name);
    json_text(&json, "title", lesson->title);
    json_number(&json, "seed", (double)lesson->seed);
    if (lesson->shows_answers)
        json_bool(&json, "passed", passed);
    json_object(&json, "parameters");
    for (int k = 0; k < lesson->figures; k++)
        if (lesson->figure[k].kind == FIGURE_PARAMETER &&
            (lesson->shows_answers || !lesson->figure[k].is_answer))
            json_number(&json, lesson->figure[k].name, lesson->figure[k].value);
    json_end(&json);
    write_blocks(&json, lesson, "files", BLOCK_FILE);
    write_blocks(&json, lesson, "commands", BLOCK_COMMAND);
    write_blocks(&json, lesson, "questions", BLOCK_ASK);
    TextStream stream;
    text_stream_open(&stream);
    lesson_print(stream.file, lesson);
    char *text = text_stream_close(&stream);
    json_text(&json, "text", text);
    free(text);
    json_end(&json);
}

void lesson_write_csv(FILE *file, const Lesson *lesson)
{
    fputs("question,name,text,rule,computed\n", file);
    for (const Block *ask = lesson->block; ask < lesson_end(lesson); ask++) {
        if (ask->kind != BLOCK_ASK)
            continue;
        char *rule = ask_rule(ask);
        fprintf(file, "%d,%s,", ask->question, ask->name);
        output_csv_text(file, ask->text);
        fprintf(file, ",%s", rule);
        output_csv_number(file, ask_answer(lesson, ask));
        fputc('\n', file);
        free(rule);
    }
}
