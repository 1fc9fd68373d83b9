# make            builds ./corfem for this machine's instructions
# make test       builds and runs the tests; ONLY=word picks those whose name has the word
# make fuzz       feeds the parsers damaged files under the sanitizers; ROUNDS, SEED and ONLY steer it
# make mutants    seeds faults one by one, and says which check catches each; ONLY=word picks some
# make bench      times corfem beside FEniCS and the machine's limits; PARTS=peers|limits|budgets picks
# make install    puts it, its man page and its bash completion under PREFIX
# make dist       packs the source into build/corfem-VERSION.tar.gz
#
# PORTABLE=1 builds for any machine of this architecture; OPENMP=0 builds without threads.

PREFIX ?= /usr/local
BUILD ?= build
PROGRAM ?= corfem
CFLAGS ?= -O3
OPENMP ?= 1

accepts = $(shell $(CC) -Werror $(1) -x c -fsyntax-only /dev/null >/dev/null 2>&1 && echo $(1))

ifneq ($(PORTABLE),1)
NATIVE := $(firstword $(call accepts,-march=native) $(call accepts,-mcpu=native))
# Else gcc copies a struct of vectors in halves, and the next whole load of one has to wait.
NATIVE += $(call accepts,-mmove-max=256 -mstore-max=256)
endif
ifeq ($(OPENMP),1)
THREADS := $(shell echo 'int main(void) { return 0; }' | \
    $(CC) -fopenmp -include omp.h -x c -o /dev/null - >/dev/null 2>&1 && echo -fopenmp)
ifeq ($(THREADS),)
$(warning $(CC) has no OpenMP here, so corfem will run on one thread)
endif
endif

# Fused multiply-add and a sqrt without errno; unlike -ffast-math, neither reorders a sum.
LANGUAGE = -std=c11 -D_POSIX_C_SOURCE=200809L -I. -ffp-contract=fast -fno-math-errno
WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(NATIVE) $(THREADS) $(CPPFLAGS) $(CFLAGS)

FUZZ_SOURCES := $(sort $(wildcard verify/fuzz/*.c))
SOURCES := $(filter-out $(FUZZ_SOURCES) verify/bench/%,$(sort $(shell find linalg nonlinear fem physics verify -name '*.c')))
TEST_SOURCES := $(filter verify/tests/%,$(SOURCES))
LIBRARY := $(patsubst %.c,$(BUILD)/%.o,$(filter-out $(TEST_SOURCES),$(SOURCES))) $(BUILD)/data.o
TESTS := $(patsubst %.c,$(BUILD)/%.o,$(TEST_SOURCES))
FUZZER := $(patsubst %.c,$(BUILD)/%.o,$(FUZZ_SOURCES) verify/tests/mesh_samples.c verify/tests/vtu_samples.c)
DATA := $(sort $(wildcard data/*/*)) $(sort $(wildcard docs/*.md))

.PHONY: all test fuzz mutants bench install uninstall dist clean FORCE
.DELETE_ON_ERROR:

all: $(PROGRAM)

$(PROGRAM): $(BUILD)/main.o $(LIBRARY)
	@echo "  LD $@"
	@$(COMPILE) $(LDFLAGS) -o $@ $(BUILD)/main.o $(LIBRARY) -lm

$(BUILD)/run-tests: $(TESTS) $(LIBRARY)
	@$(COMPILE) $(LDFLAGS) -o $@ $^ -lm

$(BUILD)/run-fuzzer: $(FUZZER) $(LIBRARY)
	@$(COMPILE) $(LDFLAGS) -o $@ $^ -lm

$(BUILD)/limits: $(BUILD)/verify/bench/limits.o $(filter $(BUILD)/linalg/% $(BUILD)/fem/%,$(LIBRARY))
	@$(COMPILE) $(LDFLAGS) -o $@ $^ -lm

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(BUILD)/data.o: $(DATA) $(wildcard data/*) verify/embed.sh verify/data.h $(BUILD)/flags
	@sh verify/embed.sh $(DATA) >$(BUILD)/data.c
	@$(COMPILE) -c -o $@ $(BUILD)/data.c

# Changes only when the flags do, so that PORTABLE=1 or another compiler rebuilds everything.
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@echo '$(COMPILE)' | cmp -s - $@ || echo '$(COMPILE)' >$@

test: $(PROGRAM) $(BUILD)/run-tests
	@CC='$(CC)' $(BUILD)/run-tests $(abspath $(PROGRAM)) $(if $(QUICK),--quick) $(ONLY)

SANITIZED = -O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
ROUNDS ?= 2000
SEED ?= 1

fuzz:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized CFLAGS='$(SANITIZED)' $(BUILD)/sanitized/run-fuzzer
	@$(BUILD)/sanitized/run-fuzzer $(BUILD)/fuzz $(ROUNDS) $(SEED) $(ONLY)

mutants: $(PROGRAM) $(BUILD)/run-tests
	@sh verify/mutants/run.sh $(abspath $(PROGRAM)) $(BUILD)/mutants '$(COMPILE) $(LDFLAGS)' \
	    '$(BUILD)/main.o $(LIBRARY)' '$(ONLY)'

PARTS ?= peers limits budgets

bench: $(PROGRAM) $(BUILD)/limits
	@$(if $(filter peers,$(PARTS)),sh verify/bench/peers.sh $(abspath $(PROGRAM)))
	@$(if $(filter limits,$(PARTS)),echo && $(BUILD)/limits)
	@$(if $(filter budgets,$(PARTS)),sh verify/bench/budgets.sh $(abspath $(PROGRAM)))

VERSION := $(shell sed -n 's/^.define CORFEM_VERSION "\(.*\)"/\1/p' verify/commands/commands.h)

$(BUILD)/corfem.1: docs/man-page.awk data/help/usage.txt $(wildcard docs/*.md) verify/commands/commands.h
	@mkdir -p $(@D)
	@awk -v version=$(VERSION) -f $< data/help/usage.txt $(sort $(wildcard docs/*.md)) >$@

# A shell leaves the ~ of PREFIX=~/.local alone, unless it is bash.
ROOT = $(DESTDIR)$(if $(filter ~/%,$(firstword $(PREFIX))),$(subst ~/,$(HOME)/,$(PREFIX)),$(PREFIX))
INSTALLED_PROGRAM = $(ROOT)/bin/corfem
INSTALLED_PAGE = $(ROOT)/share/man/man1/corfem.1
INSTALLED_COMPLETION = $(ROOT)/share/bash-completion/completions/corfem
# File, place, mode. By renaming, so that a corfem that is running goes on.
put = mkdir -p "$$(dirname "$(2)")" && cp $(1) "$(2).new" && chmod $(3) "$(2).new" && \
    mv -f "$(2).new" "$(2)" && echo "installed $(2)"

install: $(PROGRAM) $(BUILD)/corfem.1
	@$(call put,$(PROGRAM),$(INSTALLED_PROGRAM),755)
	@$(call put,$(BUILD)/corfem.1,$(INSTALLED_PAGE),644)
	@$(call put,docs/completion.bash,$(INSTALLED_COMPLETION),644)

uninstall:
	rm -f "$(INSTALLED_PROGRAM)" "$(INSTALLED_PAGE)" "$(INSTALLED_COMPLETION)"

dist:
	@rm -rf $(BUILD)/corfem-$(VERSION) && mkdir -p $(BUILD)/corfem-$(VERSION)
	@cp -R Makefile main.c LICENSE README.md data docs fem linalg nonlinear physics verify \
	    $(wildcard .ci .clang-* .gitignore) $(BUILD)/corfem-$(VERSION)
	@cd $(BUILD) && tar -czf dist.part corfem-$(VERSION) && rm -rf corfem-$(VERSION)
	@mv $(BUILD)/dist.part $(BUILD)/corfem-$(VERSION).tar.gz
	@echo $(BUILD)/corfem-$(VERSION).tar.gz

clean:
	rm -rf $(BUILD) $(PROGRAM)

-include $(patsubst %.o,%.d,$(BUILD)/main.o $(LIBRARY) $(TESTS) $(FUZZER) $(BUILD)/verify/bench/limits.o)
