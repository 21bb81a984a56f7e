# make          build/cp67
# make run      start the server
# make test     every test; `make test ONLY=cpu360` runs those whose path holds the word
# make sanitize the same under AddressSanitizer and UndefinedBehaviorSanitizer
# make threads  those that use threads or a server, under ThreadSanitizer
# make bench    speed, as ratios to peers
# make lint     formatters and linters; `make format` rewrites the C files

BUILD ?= build
CFLAGS ?= -O2 -g
# `make WERROR=` gets past a warning that only a newer compiler gives.
WERROR ?= -Werror
ROOMS := base manual cpu360 dasd directory cp cms net cli

WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla -Wwrite-strings \
	-Wstrict-prototypes -Wmissing-prototypes -Wno-format-truncation \
	-Wno-unknown-warning-option $(WERROR)
LANGUAGE := -std=c11 -D_GNU_SOURCE -I.
# libedit is not among these: `cp67 console` loads it, so that the other subcommands start sooner.
LIBRARIES := -luv -ltelnet -lcrypt -lz -lbz2 -ldl -pthread
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# Tests start cp67 thousands of times, and linked so it starts in half the time. Clang's are static.
sanitizer_link = -no-pie $(if $(findstring clang,$(shell $(CC) --version)),,$(1:%=-static-lib%))

C_FILES := $(sort $(shell find $(ROOMS) tests -name '*.[ch]'))
SOURCES := $(filter-out tests/% cli/main.c,$(filter %.c,$(C_FILES)))
TEST_SOURCES := $(filter tests/%_test.c,$(C_FILES))
PLAYER := tests/transcripts/player
SUPPORT_SOURCES := $(filter-out $(TEST_SOURCES) $(PLAYER).c,$(filter tests/%.c,$(C_FILES)))
SHELL_SCRIPTS := $(wildcard .ci/run scripts/*.sh tests/*.sh tests/bench/*.sh)
PYTHON_SCRIPTS := $(wildcard tests/bench/*.py)

# What is built into the program: cms/system/, examples/ and the text of HELP, and the files that a
# first stage of cp67, which has none of them, makes from those. A cross build names a native cp67
# as FIRST_STAGE.
FIRST_STAGE ?= $(BUILD)/first/cp67
MADE := $(BUILD)/made
LIBRARY_FOLDERS := $(patsubst %/,%,$(sort $(dir $(wildcard cms/system/*/*.asp360 cms/system/*/*.copy))))
MACLIBS := $(LIBRARY_FOLDERS:%=$(MADE)/%.maclib)
TEXT_FOLDERS := $(patsubst %/,%,$(sort $(dir $(wildcard cms/system/*/*.sysin))))
TXTLIBS := $(TEXT_FOLDERS:%=$(MADE)/%.txtlib)
EXAMPLE_DECKS := $(patsubst %.sysin,$(MADE)/%.text,$(wildcard examples/*.sysin))
# HELP lists the pages in the order of their index.
MANUAL := $(wildcard $(shell sed -n 's,^| \[.*\](\([a-z]*\.md\)) |.*,docs/commands/\1,p' docs/commands/README.md))
EMBEDDED := $(sort $(wildcard cms/system/*.* examples/*.*) $(MACLIBS) $(TXTLIBS) $(EXAMPLE_DECKS)) $(MANUAL)

object = $(1:%.c=$(BUILD)/%.o)
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
TESTS := $(TEST_PROGRAMS) $(wildcard tests/transcripts/*.txt)
CHOSEN_TESTS := $(foreach t,$(TESTS),$(if $(findstring $(or $(ONLY),/),$(t)),$(t)))

MAKEFLAGS += --no-print-directory $(if $(filter 0,$(MAKELEVEL)),-j$(shell nproc 2>/dev/null || echo 1))
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all run test sanitize threads bench lint format clean

all: $(BUILD)/cp67

run: $(BUILD)/cp67
	@exec $(BUILD)/cp67 serve

test: $(BUILD)/cp67 $(BUILD)/$(PLAYER) $(CHOSEN_TESTS)
	@CP67=$(abspath $(BUILD)/cp67) scripts/run-tests.sh $(BUILD)/$(PLAYER) $(CHOSEN_TESTS)

sanitize:
	@$(MAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1 $(SANITIZERS)' LDFLAGS='$(call sanitizer_link,asan ubsan)'

threads:
	@scripts/with-fixed-layout.sh $(MAKE) test BUILD=$(BUILD)/threads CFLAGS='-O1 -g1 -fsanitize=thread' \
		LDFLAGS='$(call sanitizer_link,tsan)' TESTS='$(patsubst %.c,$(BUILD)/threads/%,$(shell scripts/threaded-tests.sh))'

bench: $(BUILD)/cp67
	@scripts/packages.sh bench
	@python3 tests/bench/bench.py $(BUILD)/cp67

lint: lint-tools $(addprefix tidy/,$(filter %.c,$(C_FILES)))
	@clang-format --dry-run --Werror $(C_FILES)
	shellcheck $(SHELL_SCRIPTS)
	$(if $(PYTHON_SCRIPTS),flake8 --max-line-length 100 $(PYTHON_SCRIPTS))
	$(if $(PYTHON_SCRIPTS),mypy --strict --cache-dir $(BUILD)/mypy $(PYTHON_SCRIPTS))

format: lint-tools
	@clang-format -i $(C_FILES)

clean:
	rm -rf $(BUILD)

# Packages are looked for once, before anything is compiled.
.PHONY: lint-tools
lint-tools: $(BUILD)/packages
	@scripts/packages.sh lint

$(BUILD)/packages: scripts/packages.sh
	@scripts/packages.sh build
	@mkdir -p $(@D) && touch $@

# A third of the analyzer's usual steps for a function, which keeps .ci/run within its time.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=75000
tidy/%: % | lint-tools
	@echo "  TIDY $<"
	@clang-tidy --quiet --extra-arg=-fno-caret-diagnostics $< -- $(LANGUAGE) $(ANALYZER)

# The interpreter's handlers end by calling the next, which must become a jump.
$(BUILD)/cpu360/interpreter/%.o: TUNING := -foptimize-sibling-calls -fno-stack-protector -falign-functions=64

$(BUILD)/%.o: %.c GNUmakefile | $(BUILD)/packages
	@echo "  CC   $<"
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(TUNING) -MMD -MP -c $< -o $@

$(BUILD)/libcp67.a: $(call object,$(SOURCES))
	@rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/libsupport.a: $(call object,$(SUPPORT_SOURCES))
	@rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/first/embedded.c: scripts/embed.sh | $(BUILD)/packages
	@mkdir -p $(@D) && scripts/embed.sh >$@

# A folder is among the prerequisites so that taking a file out of it counts as a change.
$(BUILD)/embedded.c: scripts/embed.sh $(EMBEDDED) cms/system examples docs/commands/README.md | $(BUILD)/packages
	@scripts/embed.sh $(MADE) $(EMBEDDED) >$@

$(BUILD)/embedded.o $(BUILD)/first/embedded.o: %.o: %.c base/embedded.h
	@$(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

$(BUILD)/cp67 $(BUILD)/first/cp67: %/cp67: $(BUILD)/cli/main.o %/embedded.o $(BUILD)/libcp67.a
	@echo "  LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -o $@

$(TEST_PROGRAMS) $(BUILD)/$(PLAYER): %: %.o $(BUILD)/embedded.o $(BUILD)/libsupport.a $(BUILD)/libcp67.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -lcmocka -lm -o $@

$(MADE)/examples/%.text: $(wildcard examples/*.*) $(MACLIBS) $(FIRST_STAGE)
	@echo "  CMS  ASSEMBLE $*"
	@mkdir -p $(@D)
	@$(FIRST_STAGE) run --in examples $(MACLIBS:%=--in %) -c 'ASSEMBLE $* (NOLIST' --out $@ </dev/null

.SECONDEXPANSION:
$(MADE)/cms/system/%.maclib: cms/system/% $$(wildcard cms/system/$$*/*) $(FIRST_STAGE)
	@echo "  CMS  MACLIB GEN $*"
	@mkdir -p $(@D)
	@$(FIRST_STAGE) run --in $< -c 'MACLIB GEN $* *' --out $@ </dev/null

$(MADE)/cms/system/%.txtlib: cms/system/% $$(wildcard cms/system/$$*/*) $(MACLIBS) $(FIRST_STAGE)
	@echo "  CMS  TXTLIB GENERATE $*"
	@mkdir -p $(@D)
	@$(FIRST_STAGE) run -e --in $< $(MACLIBS:%=--in %) \
		-c 'ASSEMBLE $(basename $(notdir $(filter %.sysin,$^))) (NOLIST' \
		-c 'TXTLIB GENERATE $* *' --out $@ </dev/null

-include $(patsubst %.c,$(BUILD)/%.d,$(filter %.c,$(C_FILES)))
