# From program to count, one pass at a time: `make` leaves NAME.json for each NAME.smt2 in $(BUILD).
XORC ?= xorc
BUILD ?= build
CODE ?= hamming

PROGRAMS := $(basename $(wildcard *.smt2))

all: $(PROGRAMS:%=$(BUILD)/%.json)

$(BUILD)/%.blasted.cnf: %.smt2 | $(BUILD)
	$(XORC) blast $< --output out -o $@

$(BUILD)/%.simplified.cnf: $(BUILD)/%.blasted.cnf
	$(XORC) simplify $< -o $@

$(BUILD)/%.embedded.cnf: $(BUILD)/%.simplified.cnf $(BUILD)/code
	$(XORC) embed --code $(CODE) $< -o $@

# Left to itself, count would simplify the embedding away.
$(BUILD)/%.json: $(BUILD)/%.embedded.cnf
	$(XORC) count --json --delta 0.01 --engine cells --hash-over declared $< > $@

# This file holds the CODE of the last build, and is rewritten when that changes.
$(BUILD)/code: | $(BUILD)
	echo '$(CODE)' > $@
ifneq ($(CODE),$(shell cat $(BUILD)/code 2> /dev/null))
.PHONY: $(BUILD)/code
endif

$(BUILD):
	mkdir -p $@

clean:
	rm -f $(PROGRAMS:%=$(BUILD)/%.json) $(PROGRAMS:%=$(BUILD)/%.*.cnf) $(BUILD)/code

.PHONY: all clean
.SECONDARY:
.DELETE_ON_ERROR:
