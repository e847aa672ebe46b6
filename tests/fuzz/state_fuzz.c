/*
 * The state file. The daemon starts and runs on any. What it made of the file, it saves, and all
 * of that comes back the same.
 */

#include "daemon/base/clock.h"
#include "daemon/state/snapshot.h"
#include "tests/fuzz/world.h"

#define CONFIG                                                      \
	"[display hall]\ndevice = /dev/ttyS0\nprobe_interval = 0\n" \
	"[gpo hall 2]\nmax_on = 5\n[page hall clock]\nrow1 = {time:%H:%M}\n"

/* Starts on `file` and runs for a while. Returns the display's entry as it was at the start. */
static cJSON *run_on(const struct buffer *file)
{
	struct buffer saved;
	struct world world;

	world_init_with(&world, CONFIG, file);

	const struct moment start = { clock_now(), clock_wall() };
	cJSON *entry = snapshot_take(world.fleet.displays[0], start);

	world_run(&world, MSEC(300));
	world_call(&world, "status", NULL);
	world_call(&world, "pages", NULL);
	world_call(&world, "screen", NULL);

	const bool writable = world.store.writable;

	world_finish(&world, &saved);
	if (writable)
		cJSON_Delete(check_json(saved.data, saved.size - 1));
	else
		CHECK(saved.size == file->size && memcmp(saved.data, file->data, saved.size) == 0);
	buffer_finish(&saved);
	return entry;
}

/* Every world starts at the same moment. */
static void check_restores(cJSON *entry)
{
	struct buffer text = { 0 };
	struct world world;
	struct fault fault;

	json_add(&text, entry);
	world_init_with(&world, CONFIG, NULL);

	const struct moment start = { clock_now(), clock_wall() };
	cJSON *read = check_json(text.data, text.size);

	if (!snapshot_restore(world.fleet.displays[0], read, start, &fault))
		FAIL("%s, in %s", fault.message, text.data);
	check_alike(snapshot_take(world.fleet.displays[0], start), entry);
	cJSON_Delete(read);
	buffer_finish(&text);
	world_finish(&world, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer file = { 0 };

	buffer_add(&file, (const char *)data, size);
	check_restores(run_on(&file));
	buffer_finish(&file);
	return 0;
}
