#include "lib/render/slots.h"

#include <assert.h>

#include "lib/render/font.h"
#include "lib/render/font/spelling.h"
#include "lib/render/rom.h"

enum { FULL_BLOCK = 0x2588, NONE = -1 };

/* Who gets a slot when they run short; the higher wins. */
enum claim { CLAIM_GRAPH, CLAIM_FONT, CLAIM_GLYPH, CLAIM_SHAPE };

/* A pattern that some cells of the frame need. */
struct need {
	struct pattern pattern;
	enum claim claim;
	uint32_t cells;
	bool showing;     /* it is on the screen already */
	bool pressing;    /* it may take the slot of a letter that is showing */
	bool has_plain;   /* without a slot it is still more than a question mark */
	bool stays_plain; /* it began its way across the screen without a slot */
	bool granted;
	int32_t slot;
};

struct assignment {
	const struct frame *frame;
	const struct screen *shown;
	struct screen *wanted;
	struct need needs[MAX_CELLS];
	size_t need_count;
	int32_t need_of[MAX_CELLS]; /* by cell; NONE where the ROM will do */
	bool taken[SLOT_COUNT];
};

static bool rom_has(enum rom rom, uint32_t ch, uint8_t *code)
{
	return rom_code(rom, ch, code) || rom_code(rom, font_twin(ch), code);
}

uint8_t slots_plain_code(enum rom rom, uint32_t ch)
{
	uint8_t code;

	return rom_has(rom, ch, &code) ? code : (uint8_t)spelling_plain(' ', ch, ' ');
}

static bool rom_has_shape(const struct screen *screen, struct pattern shape, uint8_t *code)
{
	for (size_t y = 0; y < screen->size.cell_height; y++)
		if (shape.rows[y] != FULL_ROW)
			return false;
	return rom_code(screen->rom, FULL_BLOCK, code);
}

/* Whether this character had to do without a slot on the same row of the screen that is showing. */
static bool was_starved(const struct screen *shown, size_t cell, uint32_t ch)
{
	const size_t first = cell - cell % shown->size.cols;

	for (size_t old = first; old < first + shown->size.cols; old++)
		if (shown->starved[old] && shown->meant[old] == ch)
			return true;
	return false;
}

static uint32_t plain_at(const struct frame *frame, size_t index)
{
	const struct cell *cell = &frame->cells[index];
	const size_t col = index % frame->size.cols;

	/* What scrolls may have a digit beside it that is off the screen. */
	if (cell->moving)
		return spelling_plain('0', cell->ch, '0');
	return spelling_plain(col > 0 ? cell[-1].ch : ' ', cell->ch,
			      col + 1 < frame->size.cols ? cell[1].ch : ' ');
}

static void add_need(struct assignment *a, size_t index, struct pattern pattern, enum claim claim)
{
	const struct cell *cell = &a->frame->cells[index];
	struct need *need = a->needs;

	while (need < a->needs + a->need_count && !pattern_equal(need->pattern, pattern))
		need++;
	if (need == a->needs + a->need_count)
		a->needs[a->need_count++] = (struct need){ .pattern = pattern, .slot = NONE };
	need->claim = MAX(need->claim, claim);
	need->cells++;
	need->pressing |= claim == CLAIM_FONT ? spelling_covers(a->frame, index) : !cell->moving;
	need->has_plain |= claim != CLAIM_FONT || plain_at(a->frame, index) != '?';
	need->stays_plain |= cell->moving && was_starved(a->shown, index, cell->ch);
	a->need_of[index] = (int32_t)(need - a->needs);
}

static void make_plain(struct assignment *a, size_t cell)
{
	struct screen *wanted = a->wanted;

	if (!rom_has(wanted->rom, wanted->meant[cell], &wanted->codes[cell]))
		wanted->codes[cell] = (uint8_t)plain_at(a->frame, cell);
	wanted->chars[cell] = rom_char(wanted->rom, wanted->codes[cell]);
}

/* Settles a cell that needs no slot, or notes what it needs. */
static void survey_cell(struct assignment *a, size_t index, const struct glyphs *glyphs)
{
	const struct cell *cell = &a->frame->cells[index];
	struct screen *wanted = a->wanted;
	const struct pattern *glyph = cell->is_shape ? NULL : glyphs_find(glyphs, cell->ch);
	struct pattern drawn;

	a->need_of[index] = NONE;
	wanted->chars[index] = wanted->meant[index] = cell->ch;
	if (cell->is_shape) {
		if (!rom_has_shape(wanted, cell->shape, &wanted->codes[index]))
			add_need(a, index, cell->shape, cell->is_graph ? CLAIM_GRAPH : CLAIM_SHAPE);
	} else if (glyph) {
		add_need(a, index, *glyph, CLAIM_GLYPH);
	} else if (!rom_has(wanted->rom, cell->ch, &wanted->codes[index])) {
		if (font_pattern(cell->ch, &drawn))
			add_need(a, index, font_fit(drawn, wanted->size.cell_height), CLAIM_FONT);
		else
			make_plain(a, index);
	}
}

/* Notes the needs that are met on the screen that is showing. */
static void note_showing(struct assignment *a)
{
	const struct screen *shown = a->shown;

	for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
		if (!memchr(shown->codes, (int)slot, screen_cells(shown)))
			continue;
		for (size_t i = 0; i < a->need_count; i++)
			a->needs[i].showing |=
				pattern_equal(a->needs[i].pattern, shown->slots[slot].pattern);
	}
}

static bool outranks(const struct need *a, const struct need *b)
{
	if ((a->claim == CLAIM_GRAPH) != (b->claim == CLAIM_GRAPH))
		return b->claim == CLAIM_GRAPH;
	if (a->pressing != b->pressing)
		return a->pressing;
	if (a->claim != b->claim && (a->pressing || a->showing == b->showing))
		return a->claim > b->claim;
	if (a->showing != b->showing)
		return a->showing;
	if (a->has_plain != b->has_plain)
		return b->has_plain;
	return a->cells > b->cells;
}

/*
 * Picks the needs that get a slot. A letter keeps its slot for as long as it shows, and one that
 * began its way across the screen plain stays plain: either change would be seen as a flicker.
 */
static void grant(struct assignment *a)
{
	for (size_t round = 0; round < a->shown->slot_count; round++) {
		struct need *best = NULL;

		for (size_t i = 0; i < a->need_count; i++) {
			struct need *need = &a->needs[i];
			const bool asks = !need->stays_plain || need->claim == CLAIM_SHAPE;

			if (asks && !need->granted && (!best || outranks(need, best)))
				best = need;
		}
		if (best)
			best->granted = true;
	}
}

static void take_slot(struct assignment *a, struct need *need, size_t slot)
{
	need->slot = (int32_t)slot;
	a->taken[slot] = true;
	a->wanted->slots[slot] = (struct slot){
		.pattern = need->pattern,
		.filled = true,
		.last_used = a->wanted->age,
	};
}

/*
 * How unwelcome it is to put a need in a slot. Best is one that nothing shows, and of those the one
 * unused for longest. Next is one whose cells all want the new pattern, as a bar's tip does.
 */
static uint64_t eviction_cost(const struct assignment *a, size_t need, size_t slot)
{
	uint64_t showing = 0;
	uint64_t in_the_way = 0;

	for (size_t cell = 0; cell < screen_cells(a->shown); cell++) {
		if (a->shown->codes[cell] != slot)
			continue;
		showing = 1;
		in_the_way += a->need_of[cell] != (int32_t)need;
	}
	return (in_the_way + showing) << 32 | a->shown->slots[slot].last_used;
}

static void place(struct assignment *a)
{
	for (size_t i = 0; i < a->need_count; i++) {
		struct need *need = &a->needs[i];

		for (size_t slot = 0; slot < SLOT_COUNT && need->granted && need->slot == NONE;
		     slot++)
			if (a->shown->slots[slot].filled &&
			    pattern_equal(a->shown->slots[slot].pattern, need->pattern))
				take_slot(a, need, slot);
	}
	for (size_t i = 0; i < a->need_count; i++) {
		uint64_t lowest = UINT64_MAX;
		size_t best = SLOT_COUNT;

		if (!a->needs[i].granted || a->needs[i].slot != NONE)
			continue;
		for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
			const uint64_t cost =
				a->taken[slot] ? UINT64_MAX : eviction_cost(a, i, slot);

			if (cost < lowest) {
				lowest = cost;
				best = slot;
			}
		}
		assert(best < SLOT_COUNT);
		take_slot(a, &a->needs[i], best);
	}
}

/* For a shape that got no slot: whichever differs least of those that did, and the ROM's. */
static uint8_t nearest_shape(const struct assignment *a, struct pattern shape)
{
	uint32_t lowest = pattern_distance(shape, (struct pattern){ { 0 } });
	const uint32_t from_full = CELL_WIDTH * a->wanted->size.cell_height - lowest;
	uint8_t code = ' ';

	if (from_full < lowest && rom_code(a->wanted->rom, FULL_BLOCK, &code))
		lowest = from_full;
	else if (from_full < lowest && a->shown->slot_count == 0)
		code = '#';
	for (size_t i = 0; i < a->need_count; i++) {
		const uint32_t distance = pattern_distance(shape, a->needs[i].pattern);
		const bool is_shape =
			a->needs[i].claim == CLAIM_SHAPE || a->needs[i].claim == CLAIM_GRAPH;

		if (a->needs[i].granted && is_shape && distance < lowest) {
			lowest = distance;
			code = (uint8_t)a->needs[i].slot;
		}
	}
	return code;
}

void slots_plain_codes(enum rom rom, const uint32_t *chars, size_t count, uint8_t *codes)
{
	struct frame frame = { .size = { (uint8_t)count, 1, CELL_HEIGHT } };
	struct screen blank;

	assert(count <= MAX_CELLS);
	for (size_t i = 0; i < count; i++)
		frame_put_char(&frame, i, 0, chars[i]);
	screen_init(&blank, frame.size, rom);
	spelling_fit(&frame, &blank, NULL, 0);
	for (size_t i = 0; i < count; i++)
		if (!rom_has(rom, frame.cells[i].ch, &codes[i]))
			codes[i] = (uint8_t)plain_at(&frame, i);
}

void slots_assign(struct screen *wanted, const struct screen *shown, const struct frame *frame,
		  const struct glyphs *glyphs)
{
	struct frame spelt = *frame;
	struct assignment a = { .frame = &spelt, .shown = shown, .wanted = wanted };
	const size_t cells = screen_cells(shown);

	assert(frame->size.cols == shown->size.cols && frame->size.rows == shown->size.rows);
	*wanted = *shown;
	wanted->age++;
	wanted->stale = false;
	wanted->cursor = (int32_t)frame->cursor;

	spelling_fit(&spelt, shown, glyphs, shown->slot_count);
	for (size_t i = 0; i < cells; i++)
		survey_cell(&a, i, glyphs);
	note_showing(&a);
	grant(&a);
	place(&a);

	for (size_t i = 0; i < cells; i++) {
		const struct need *need = a.need_of[i] == NONE ? NULL : &a.needs[a.need_of[i]];

		wanted->starved[i] = need && !need->granted && need->claim != CLAIM_GRAPH;
		if (need && need->granted)
			wanted->codes[i] = (uint8_t)need->slot;
		else if (need && frame->cells[i].is_shape)
			wanted->codes[i] = nearest_shape(&a, need->pattern);
		else if (need)
			make_plain(&a, i);
	}
}
