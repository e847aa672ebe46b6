#include "lib/render/plan.h"

#include <assert.h>

#include "lib/protocol/command.h"
#include "lib/render/slots.h"

enum { SHORT_COMMAND = 2, MOVE = 4, DEFINITION = 3 + CELL_HEIGHT, TOO_FAR = 1000 };

struct planner {
	struct plan *plan;
	struct screen *shown; /* follows each byte that is planned */
	struct plan_options options;
	int32_t cells;
	int32_t end; /* where the cursor must be left; CURSOR_UNKNOWN for anywhere */
};

/* A way to bring the cursor to a cell: at most one command, then over cells that are right. */
struct route {
	enum { STAY, BACK, HOME, JUMP } first;
	int32_t cost;
};

static void add_command(struct planner *p, enum command_id id, const uint8_t *args, size_t size)
{
	struct message message;

	message.size = 0;
	message_add(&message, id, args, size);
	assert(p->plan->size + message.size <= sizeof(p->plan->bytes));
	memcpy(&p->plan->bytes[p->plan->size], message.bytes, message.size);
	p->plan->size += message.size;
}

static int32_t after(const struct planner *p, int32_t cell)
{
	if (!p->options.wraps && (cell + 1) % p->shown->size.cols == 0)
		return CURSOR_UNKNOWN;
	return (cell + 1) % p->cells;
}

static void write_code(struct planner *p, uint8_t code)
{
	assert(p->plan->size < sizeof(p->plan->bytes) && p->shown->cursor != CURSOR_UNKNOWN);
	p->plan->bytes[p->plan->size++] = code;
	p->shown->codes[p->shown->cursor] = code;
	p->shown->cursor = after(p, p->shown->cursor);
}

/* How many cells must be written to bring the cursor from one cell to another. */
static int32_t gap(const struct planner *p, int32_t from, int32_t to)
{
	const int32_t cols = p->shown->size.cols;

	if (from == CURSOR_UNKNOWN)
		return TOO_FAR;
	if (p->options.wraps)
		return (to - from + p->cells) % p->cells;
	return from <= to && from / cols == to / cols ? to - from : TOO_FAR;
}

static struct route find_route(const struct planner *p, int32_t from, int32_t to)
{
	/* The manuals differ on where a step back from the first column leads. */
	const bool can_go_back = from != CURSOR_UNKNOWN && from % p->shown->size.cols > 0;
	const struct route routes[] = {
		{ STAY, gap(p, from, to) },
		{ HOME, SHORT_COMMAND + gap(p, 0, to) },
		{ BACK, can_go_back && to == from - 1 ? SHORT_COMMAND : TOO_FAR },
	};
	struct route best = { JUMP, MOVE };

	for (size_t i = 0; i < ARRAY_SIZE(routes); i++)
		if (routes[i].cost < best.cost &&
		    (routes[i].first == STAY || !p->options.jumps_only))
			best = routes[i];
	return best;
}

static void go_to(struct planner *p, int32_t cell)
{
	struct screen *shown = p->shown;
	const uint8_t place[] = { (uint8_t)(cell % shown->size.cols + 1),
				  (uint8_t)(cell / shown->size.cols + 1) };

	switch (find_route(p, shown->cursor, cell).first) {
	case STAY:
		break;
	case BACK:
		add_command(p, CMD_CURSOR_BACK, NULL, 0);
		shown->cursor--;
		break;
	case HOME:
		add_command(p, CMD_GO_HOME, NULL, 0);
		shown->cursor = 0;
		break;
	case JUMP:
		add_command(p, CMD_SET_CURSOR, place, sizeof(place));
		shown->cursor = cell;
		break;
	}
	while (shown->cursor != cell)
		write_code(p, shown->codes[shown->cursor]);
}

static int32_t cost_of_ending(const struct planner *p, int32_t from)
{
	return p->end == CURSOR_UNKNOWN ? 0 : find_route(p, from, p->end).cost;
}

/*
 * The cells form a ring, since the cursor goes from the last to the first. A changed cell is best
 * reached from the one before it on the ring or by a jump, so the order is fixed but for where to
 * begin: at the cell where starting from the cursor saves most over coming from its neighbour.
 */
static size_t best_start(const struct planner *p, const int32_t *changed, size_t count)
{
	int32_t lowest = INT32_MAX;
	size_t best = 0;

	for (size_t i = 0; i < count; i++) {
		const int32_t neighbour = after(p, changed[(i + count - 1) % count]);
		const int32_t extra = find_route(p, p->shown->cursor, changed[i]).cost -
				      find_route(p, neighbour, changed[i]).cost +
				      cost_of_ending(p, neighbour);

		if (extra < lowest) {
			lowest = extra;
			best = i;
		}
	}
	return best;
}

static void write_changes(struct planner *p, const uint8_t *codes)
{
	int32_t changed[MAX_CELLS];
	size_t count = 0;

	for (int32_t cell = 0; cell < p->cells; cell++)
		if (p->shown->stale || p->shown->codes[cell] != codes[cell])
			changed[count++] = cell;

	const size_t start = best_start(p, changed, count);

	for (size_t i = 0; i < count; i++) {
		const int32_t cell = changed[(start + i) % count];

		go_to(p, cell);
		write_code(p, codes[cell]);
	}
	p->shown->stale = false;
	if (p->end != CURSOR_UNKNOWN)
		go_to(p, p->end);
}

/* A clear causes no blink only if every cell that shows something is to become blank. */
static bool can_clear(const struct planner *p, const uint8_t *codes)
{
	for (int32_t cell = 0; cell < p->cells; cell++)
		if (p->shown->codes[cell] != ' ' && codes[cell] != ' ')
			return false;
	return !p->shown->stale;
}

static void write_cells(struct planner *p, const uint8_t *codes)
{
	if (p->options.jumps_only || !can_clear(p, codes)) {
		write_changes(p, codes);
		return;
	}

	struct screen cleared = *p->shown;
	struct plan by_clearing = *p->plan;
	struct planner other = { &by_clearing, &cleared, p->options, p->cells, p->end };

	add_command(&other, CMD_CLEAR_SCREEN, NULL, 0);
	memset(cleared.codes, ' ', sizeof(cleared.codes));
	cleared.cursor = CURSOR_UNKNOWN; /* only the older manuals say that it goes home */
	write_changes(&other, codes);
	write_changes(p, codes);
	if (by_clearing.size < p->plan->size) {
		*p->plan = by_clearing;
		*p->shown = cleared;
	}
}

static bool slot_is_ready(const struct screen *shown, const struct screen *wanted, size_t slot)
{
	return wanted->slots[slot].stale || /* and so not in use */
	       (!shown->slots[slot].stale &&
		pattern_equal(shown->slots[slot].pattern, wanted->slots[slot].pattern));
}

/* Whether defining this cell's slot now would make it show a pattern that is not meant for it. */
static bool blocks_its_slot(const struct screen *shown, const struct screen *wanted, int32_t cell)
{
	const uint8_t slot = shown->codes[cell];

	return slot < SLOT_COUNT && wanted->codes[cell] != slot &&
	       !pattern_equal(shown->slots[slot].pattern, wanted->slots[slot].pattern);
}

/* Defines the slots that no cell blocks. Returns whether that was all of them. */
static bool define_slots(struct planner *p, const struct screen *wanted)
{
	bool blocked[SLOT_COUNT] = { false };
	bool all = true;

	for (int32_t cell = 0; cell < p->cells; cell++)
		if (blocks_its_slot(p->shown, wanted, cell))
			blocked[p->shown->codes[cell]] = true;

	for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
		uint8_t args[1 + CELL_HEIGHT] = { (uint8_t)slot };

		all &= !blocked[slot];
		if (blocked[slot] || slot_is_ready(p->shown, wanted, slot))
			continue;
		memcpy(&args[1], wanted->slots[slot].pattern.rows, CELL_HEIGHT);
		add_command(p, CMD_DEFINE_CHARACTER, args, sizeof(args));
		p->shown->slots[slot] = wanted->slots[slot];
		p->shown->cursor = CURSOR_UNKNOWN; /* no manual says that it stays */
	}
	return all;
}

/* Writes the cells whose slots are ready, and a plain character to each cell that blocks a slot. */
static void unblock_slots(struct planner *p, const struct screen *wanted)
{
	uint8_t codes[MAX_CELLS];

	memcpy(codes, p->shown->codes, sizeof(codes));
	for (int32_t cell = 0; cell < p->cells; cell++) {
		const uint8_t code = wanted->codes[cell];

		if (code >= SLOT_COUNT || slot_is_ready(p->shown, wanted, code))
			codes[cell] = code;
		else if (blocks_its_slot(p->shown, wanted, cell))
			codes[cell] = slots_plain_code(wanted->rom, wanted->meant[cell]);
	}
	write_changes(p, codes);
}

void plan_make(struct plan *plan, struct screen *shown, const struct screen *wanted,
	       struct plan_options options)
{
	struct planner p = { plan, shown, options, (int32_t)screen_cells(shown), CURSOR_UNKNOWN };

	plan->size = 0;
	if (!define_slots(&p, wanted)) {
		unblock_slots(&p, wanted);
		define_slots(&p, wanted);
	}
	if (options.shows_cursor)
		p.end = wanted->cursor;
	write_cells(&p, wanted->codes);

	const int32_t cursor = shown->cursor;

	*shown = *wanted;
	shown->cursor = cursor;
}

size_t plan_step_size(const struct plan *plan, size_t offset)
{
	if (plan->bytes[offset] != COMMAND_PREFIX)
		return 1;

	const char opcode = (char)plan->bytes[offset + 1];

	if (opcode == commands[CMD_DEFINE_CHARACTER].opcode[0])
		return DEFINITION;
	return opcode == commands[CMD_SET_CURSOR].opcode[0] ? MOVE : SHORT_COMMAND;
}
