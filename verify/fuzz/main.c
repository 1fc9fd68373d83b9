/* usage: run-fuzzer FOLDER ROUNDS SEED [TARGET]
 *
 * Each seed file is damaged ROUNDS times. After a crash, or a hang of ten seconds, the file that
 * caused it is still in the folder, and the last line names it. */
#include "verify/fuzz/fuzz.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <string.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 10, MAX_SEED_BYTES = 1 << 20 };

_Noreturn void memory_exhausted(double bytes)
{
    printf("\na parser asked for %g bytes\n", bytes);
    exit(1);
}

void write_bytes(const char *path, const char *bytes, size_t size)
{
    remove(path); /* some file systems flush a file that is overwritten */
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) {
        perror(path);
        exit(2);
    }
}

static bool parse(const Target *target, const Seed *seed, bool must_accept)
{
    Error error = {0};
    alarm(PATIENCE_SECONDS);
    const bool accepted = target->parse(seed->path, &error);
    if (accepted || (error.message[0] && !must_accept))
        return accepted;
    printf("\nrefused%s: %s\n", must_accept ? " the undamaged seed" : " without a reason",
           error.message);
    exit(1);
}

static void fuzz_seed(const Target *target, const Seed *seed, long rounds, Random random)
{
    printf("%-11s %-36s", target->name, seed->file);
    fflush(stdout);
    parse(target, seed, !target->may_refuse_seeds);
    size_t size = 0;
    char *good = text_read_file(seed->file, "seed", MAX_SEED_BYTES, &size, &(Error){0});
    Bytes bytes = {.capacity = 4 * size, .byte = NEW(char, 4 * size)};
    long accepted = 0;
    for (long round = 0; round < rounds; round++) {
        bytes.size = size;
        memcpy(bytes.byte, good, size);
        mutate(&bytes, &random);
        write_bytes(seed->file, bytes.byte, bytes.size);
        accepted += parse(target, seed, false);
    }
    write_bytes(seed->file, good, size);
    printf("%7ld accepted, %7ld refused\n", accepted, rounds - accepted);
    free(bytes.byte);
    free(good);
}

int main(int count, char **words)
{
    if (count < 4 || !output_prepare_folder(words[1], &(Error){0}) || chdir(words[1]) != 0) {
        fputs("usage: run-fuzzer FOLDER ROUNDS SEED [TARGET]\n", stderr);
        return 2;
    }
    const long rounds = strtol(words[2], NULL, 10);
    const uint64_t seed = strtoul(words[3], NULL, 10);
    threads_set(1);
    long inputs = 0;
    for (const Target *target = TARGETS; target->name; target++) {
        Seeds seeds = {0};
        if (count == 4 || strstr(target->name, words[4]))
            target->write_seeds(&seeds);
        for (int k = 0; k < seeds.count; k++) {
            fuzz_seed(target, &seeds.seed[k], rounds, (Random){1000 * seed + k});
            inputs += rounds;
            free(seeds.seed[k].file);
            free(seeds.seed[k].path);
        }
        free(seeds.seed);
    }
    printf("%ld damaged inputs, with no crash or hang\n", inputs);
    return inputs > 0 ? 0 : 2;
}
