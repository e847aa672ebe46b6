#include "tests/rig/report.h"

#include <stdlib.h>

#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/render/font.h"

enum { FULL_BLOCK = 0x2588, SHADED_BLOCK = 0x2592, LAST_IN_LEGEND = 0x27FF };

static void legend_fill(struct legend *legend)
{
	struct pattern pattern;

	legend->entries = xcalloc(LAST_IN_LEGEND, sizeof(*legend->entries));
	for (uint32_t ch = ' '; ch <= LAST_IN_LEGEND; ch++)
		if (font_pattern(ch, &pattern))
			legend->entries[legend->count++] = (struct legend_entry){ ch, pattern };
}

void legend_finish(struct legend *legend)
{
	free(legend->entries);
}

/* The first character that looks so, or a shaded block. */
static uint32_t legend_read(struct legend *legend, struct pattern pattern, uint8_t height)
{
	if (memcmp(pattern.rows, pattern_box(0, 0, CELL_WIDTH, height).rows, height) == 0)
		return FULL_BLOCK;
	if (!legend->entries)
		legend_fill(legend);
	for (size_t i = 0; i < legend->count; i++)
		if (!memcmp(pattern.rows, font_fit(legend->entries[i].pattern, height).rows,
			    height))
			return legend->entries[i].ch;
	return SHADED_BLOCK;
}

cJSON *report_bytes(const uint8_t *bytes, size_t size)
{
	cJSON *array = cJSON_CreateArray();

	for (size_t i = 0; i < size; i++)
		cJSON_AddItemToArray(array, cJSON_CreateNumber(bytes[i]));
	return array;
}

static cJSON *report_bank(const struct pattern bank[SIM_SLOTS])
{
	cJSON *array = cJSON_CreateArray();

	for (size_t slot = 0; slot < SIM_SLOTS; slot++)
		cJSON_AddItemToArray(array, report_bytes(bank[slot].rows, CELL_HEIGHT));
	return array;
}

static void put_screen(cJSON *out, const struct sim_state *state, struct legend *legend)
{
	const struct geometry size = state->model.size;
	cJSON *rows = cJSON_AddArrayToObject(out, "rows");
	cJSON *cells = cJSON_AddArrayToObject(out, "cells");
	uint32_t slot_chars[SIM_SLOTS] = { 0 };

	for (uint8_t row = 0; row < size.rows; row++) {
		struct buffer text = { 0 };

		for (uint8_t col = 0; col < size.cols; col++) {
			const uint8_t code = state->cells[row][col];

			if (code < SIM_SLOTS && slot_chars[code] == 0)
				slot_chars[code] =
					legend_read(legend, state->slots[code], size.cell_height);
			utf8_add(&text, code < SIM_SLOTS ? slot_chars[code]
							 : sim_cell_char(state, col, row));
		}
		cJSON_AddItemToArray(rows, cJSON_CreateString(buffer_string(&text)));
		cJSON_AddItemToArray(cells, report_bytes(state->cells[row], size.cols));
		buffer_finish(&text);
	}
	cJSON_AddItemToObject(out, "slots", report_bank(state->slots));
	cJSON_AddItemToObject(out, "cursor",
			      report_bytes((uint8_t[]){ (uint8_t)(state->col + 1),
							(uint8_t)(state->row + 1) },
					   2));
}

/* Each names the member as the struct does. */
#define PUT_NUMBER(out, from, member) cJSON_AddNumberToObject(out, #member, (double)(from)->member)
#define PUT_BOOL(out, from, member) cJSON_AddBoolToObject(out, #member, (from)->member)
#define PUT_BYTES(out, from, member) \
	cJSON_AddItemToObject(out, #member, report_bytes((from)->member, sizeof((from)->member)))
#define PUT_TIME(out, from, member) \
	cJSON_AddNumberToObject(out, #member, usec_to_seconds((from)->member))

static void put_settings(cJSON *out, const struct sim_settings *settings, const struct model *model)
{
	static const char *const repeats[] = { "resend", "up_down", "off" };
	cJSON *outputs = cJSON_AddArrayToObject(out, "outputs");

	for (size_t i = 0; i < model->outputs; i++)
		cJSON_AddItemToArray(outputs, cJSON_CreateBool(settings->outputs[i]));
	PUT_NUMBER(out, settings, baud);
	PUT_NUMBER(out, settings, i2c_address);
	PUT_BOOL(out, settings, replies_on_i2c);
	PUT_BOOL(out, settings, flow_control);
	PUT_NUMBER(out, settings, full_mark);
	PUT_NUMBER(out, settings, empty_mark);
	PUT_BOOL(out, settings, scroll);
	PUT_BOOL(out, settings, wrap);
	PUT_BOOL(out, settings, underline);
	PUT_BOOL(out, settings, block);
	PUT_BOOL(out, settings, backlight);
	PUT_NUMBER(out, settings, backlight_minutes);
	PUT_NUMBER(out, settings, brightness);
	PUT_NUMBER(out, settings, contrast);
	PUT_BYTES(out, settings, colour);
	PUT_BOOL(out, settings, auto_transmit);
	PUT_NUMBER(out, settings, debounce);
	json_put_string(out, "repeat", repeats[settings->repeat]);
	PUT_BYTES(out, settings, key_codes);
	PUT_NUMBER(out, settings, lock);
}

static void put_memory(cJSON *out, const struct sim_memory *memory, const struct model *model)
{
	const size_t cells = (size_t)model->size.cols * model->size.rows;
	cJSON *banks = cJSON_AddArrayToObject(out, "banks");

	for (size_t i = 0; i < SIM_BANKS; i++)
		cJSON_AddItemToArray(banks, report_bank(memory->banks[i]));
	put_settings(out, &memory->settings, model);
	cJSON_AddItemToObject(out, "startup_screen", report_bytes(memory->startup_screen, cells));
	PUT_BYTES(out, memory, customer_data);
	PUT_BYTES(out, memory, serial_number);
}

static void put_counters(cJSON *out, const struct sim_counters *counters)
{
	PUT_NUMBER(out, counters, received);
	PUT_NUMBER(out, counters, overruns);
	PUT_NUMBER(out, counters, forgiven);
	PUT_NUMBER(out, counters, fullest);
	PUT_NUMBER(out, counters, garbled);
	PUT_NUMBER(out, counters, lacked);
	PUT_NUMBER(out, counters, bad_args);
	PUT_NUMBER(out, counters, saves);
	PUT_NUMBER(out, counters, stops);
	PUT_NUMBER(out, counters, naks);
	PUT_NUMBER(out, counters, keys_lost);
}

static void put_port(cJSON *out, const struct unit *unit)
{
	const bool plugged = unit->pty.master >= 0;

	cJSON_AddBoolToObject(out, "plugged", plugged);
	cJSON_AddNumberToObject(out, "host_baud", plugged ? pty_baud(&unit->pty) : 0);
	cJSON_AddNumberToObject(out, "harmed", unit->to_display.count + unit->to_host.count);
	PUT_NUMBER(out, unit, opens);
	PUT_NUMBER(out, unit, closes);
}

void report_state(const struct unit *unit, struct legend *legend, cJSON *out)
{
	const struct sim_state *state = sim_state(unit->sim);

	json_put_string(out, "model", state->model.name);
	json_put_string(out, "keys", state->model.keys);
	PUT_BOOL(out, state, powered);
	PUT_BOOL(out, state, remember);
	cJSON_AddBoolToObject(out, "lit", sim_is_lit(state));
	cJSON_AddBoolToObject(out, "key_down", sim_any_key_down(unit->sim));
	cJSON_AddNumberToObject(out, "backlog", (double)sim_backlog(unit->sim));
	put_screen(out, state, legend);
	put_settings(out, &state->settings, &state->model);
	put_memory(cJSON_AddObjectToObject(out, "saved"), &state->memory, &state->model);
	put_counters(out, &state->counters);
	cJSON_AddItemToObject(out, "lacked_opcodes",
			      report_bytes(unit->lacked, MIN(state->counters.lacked, LACKED_KEPT)));
	put_port(out, unit);
	PUT_NUMBER(out, &unit->history, byte_count);
	PUT_NUMBER(out, &unit->history, event_count);
	PUT_TIME(out, unit, screen_changed_at);
	PUT_TIME(out, unit, output_changed_at);
	PUT_TIME(out, unit, key_left_at);
}

void report_pixels(const struct unit *unit, cJSON *out)
{
	const struct sim_state *state = sim_state(unit->sim);
	cJSON *pixels = cJSON_AddArrayToObject(out, "pixels");

	for (uint8_t row = 0; row < state->model.size.rows; row++) {
		char lines[CELL_HEIGHT][MAX_COLS * CELL_WIDTH + 1];

		for (uint8_t col = 0; col < state->model.size.cols; col++) {
			const struct pattern pattern = sim_cell_pattern(state, col, row);

			for (size_t y = 0; y < CELL_HEIGHT; y++)
				pattern_row_format(pattern.rows[y],
						   &lines[y][(size_t)col * CELL_WIDTH]);
		}
		for (size_t y = 0; y < CELL_HEIGHT; y++)
			cJSON_AddItemToArray(pixels, cJSON_CreateString(lines[y]));
	}
}
