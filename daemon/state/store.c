#include "daemon/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/files.h"
#include "lib/base/alloc.h"

#define CONTENT_INTERVAL MINUTES(1) /* to spare an SD card */
#define SETTING_INTERVAL SECONDS(1)
#define PROMPT_INTERVAL MSEC(200)

#define FORMAT 2 /* format 1 is the same, with fewer members */

enum { MAX_FILE_SIZE = 256 * 1024 * 1024, MAX_SAVED_SETTINGS = 2 * MAX_VALUES };

static struct log *log_of(const struct store *store)
{
	return &store->displays->core->log;
}

static void mark(struct store *store, usec_t interval)
{
	store->due = MIN(store->due, store->last_write + interval);
	timer_set_by(&store->timer, store->due);
}

static void write_file(struct work *work)
{
	struct store *store = container_of(work, struct store, work);
	struct buffer text = { 0 };

	entries_complete(store->batch);
	json_add(&text, store->file);
	buffer_add_string(&text, "\n");

	const bool written =
		file_make_parents(store->path) && file_replace(store->path, text.data, text.size);

	store->result = written ? 0 : errno;
	if (!written) /* marks the old file as out of date, which needs no room on the disk */
		chmod(store->path, 0440);
	buffer_finish(&text);
	cJSON_Delete(store->file);
}

static bool could_be_replaced(const char *path, const char *directory)
{
	struct stat status;

	return access(directory, W_OK) == 0 && stat(path, &status) == 0 &&
	       (status.st_mode & S_IWUSR);
}

static void on_written(struct work *work)
{
	struct store *store = container_of(work, struct store, work);
	const int error = store->result;

	if (error != 0 && error != store->error && !store->flushed)
		log_warning(log_of(store),
			    "cannot write %s: %s; going on, but a restart would lose "
			    "what has changed (`state_dir` sets the place)",
			    store->path, strerror(error));
	else if (error == 0 && store->error != 0)
		log_info(log_of(store), "%s can be written again", store->path);
	store->error = error;
	if (store->flushed)
		timer_set(&store->timer, 0);
	else if (error != 0)
		mark(store, CONTENT_INTERVAL);
}

static void begin_write(struct store *store, usec_t now)
{
	store->due = USEC_NEVER;
	store->last_write = now;
	store->file = cJSON_Duplicate(store->rest, true);
	store->batch = entries_put(&store->entries, json_ensure_object(store->file, "displays"));
	work_start(&store->work, &store->displays->core->loop, write_file, on_written);
}

/* It first fires when it is known which displays are absent. */
static void on_timer(struct timer *timer, usec_t now)
{
	struct store *store = container_of(timer, struct store, timer);

	if (store_is_writing(store)) {
		timer_set(timer, now + PROMPT_INTERVAL);
		return;
	}
	if (!store->is_current)
		entries_forget_outputs(&store->entries);
	store->is_current = true;
	if (entries_limit_absent(&store->entries, &store->journal, log_of(store)))
		store->due = now;
	if (store->writable && (store->flushed ? store->due != USEC_NEVER : store->due <= now))
		begin_write(store, now);
	else if (store->flushed)
		store->flushed(store);
	else if (store->writable)
		timer_set(timer, store->due);
}

/* Renames a damaged file. An earlier damaged file is never replaced: it may be all that is left. */
static void set_aside(struct store *store, const char *cause)
{
	char *aside = xasprintf("%s.damaged", store->path);

	for (uint32_t n = 2; access(aside, F_OK) == 0; n++) {
		free(aside);
		aside = xasprintf("%s.damaged.%u", store->path, n);
	}
	if (rename(store->path, aside) == 0) {
		log_warning(log_of(store), "%s is damaged (%s), and has been set aside as %s",
			    store->path, cause, aside);
		mark(store, 0);
	} else if (errno != ENOENT) {
		log_warning(log_of(store), "%s is damaged (%s), and cannot be set aside: %s",
			    store->path, cause, strerror(errno));
		store->writable = false;
	}
	free(aside);
}

static void restore(struct store *store, struct display *display)
{
	struct fault fault;

	if (!entries_attach(&store->entries, display, &fault) && store->writable)
		set_aside(store, fault.message);
	if (journal_restore(&store->journal, &display->device, store->is_current)) {
		device_log(&display->device, LOG_INFO,
			   "%s may be out of date, so an output that it has as on starts off",
			   store->path);
		mark(store, 0);
	}
	if (entries_hand_over(&store->entries, display, &store->journal))
		mark(store, 0);
	journal_write(&store->journal, &display->device);
}

static bool is_chosen(const struct value *value)
{
	return value && value->config.source == SOURCE_SETTING && value->chosen;
}

/* The settings that are configured go last, so that the others are the first to be dropped. */
static void keep_settings(struct store *store)
{
	const struct values *values = &store->displays->sources.values;
	cJSON *saved = store_section(store, "values");

	for (size_t i = 0; i < values->count; i++) {
		if (!is_chosen(&values->all[i]))
			continue;
		cJSON_DeleteItemFromObjectCaseSensitive(saved, values->all[i].config.name);
		json_put_string(saved, values->all[i].config.name, values->all[i].input);
	}
	for (int count = cJSON_GetArraySize(saved); count > MAX_SAVED_SETTINGS; count--)
		cJSON_DeleteItemFromArray(saved, 0);
	mark(store, SETTING_INTERVAL);
}

void store_restore_settings(struct store *store)
{
	struct sources *sources = &store->displays->sources;

	json_for_each (item, store_find_section(store, "values"))
		if (cJSON_IsString(item) && item->string &&
		    !is_chosen(values_find(&sources->values, item->string)))
			sources_restore_setting(sources, item->string, item->valuestring);
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct store *store = container_of(subscriber, struct store, subscriber);

	if (event->kind == EVENT_SAVE_SOON && event->device) {
		mark(store, CONTENT_INTERVAL);
	} else if (event->kind == EVENT_SAVE_SOON) {
		keep_settings(store);
	} else if (event->kind == EVENT_RELOAD) {
		store_restore_settings(store);
	} else if (event->kind == EVENT_SAVE_NOW) {
		journal_write(&store->journal, event->device);
		mark(store, PROMPT_INTERVAL);
	} else if (event->kind == EVENT_ADDED) {
		restore(store, display_of(event->device));
	} else if (event->kind == EVENT_REMOVED) {
		entries_detach(&store->entries, display_of(event->device));
		mark(store, PROMPT_INTERVAL);
	}
}

static cJSON *parse(struct store *store, const struct buffer *text)
{
	struct fault fault;
	cJSON *json = json_parse(buffer_string(text), text->size, &fault);
	const double format = json_get_number(json, "format", 0);

	if ((format == 1 || format == FORMAT) && cJSON_IsObject(json_get(json, "displays"))) {
		if (!entries_read(&store->entries, json_ensure_object(json, "displays"), &fault))
			set_aside(store, fault.message);
		json_replace(json, "format", cJSON_CreateNumber(FORMAT));
		return json;
	}
	if (format > FORMAT) {
		log_warning(log_of(store),
			    "%s is of format %g, from a newer orbitald; it is left untouched, and "
			    "nothing will be saved",
			    store->path, format);
		store->writable = false;
	} else {
		set_aside(store, json ? "it is not a state file" : "it is not JSON");
	}
	cJSON_Delete(json);
	return NULL;
}

static cJSON *load(struct store *store)
{
	struct buffer text = { 0 };
	cJSON *json = NULL;

	if (file_read(store->path, MAX_FILE_SIZE, &text)) {
		json = parse(store, &text);
	} else if (errno != ENOENT && errno != ENOTDIR) {
		log_warning(log_of(store), "cannot read %s: %s; nothing will be saved over it",
			    store->path, strerror(errno));
		store->writable = false;
	}
	buffer_finish(&text);
	return json;
}

static bool lock_directory(struct store *store, const char *directory)
{
	file_make_parents(store->path); /* if that fails, so will the first write, with a warning */
	store->lock = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (store->lock < 0 || flock(store->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
		return true;
	log_warning(log_of(store),
		    "another orbitald keeps its state in %s, so this one keeps none; give it a "
		    "`state_dir` of its own",
		    directory);
	return false;
}

void store_init(struct store *store, struct display_list *displays, const char *directory)
{
	*store = (struct store){ .displays = displays,
				 .path = xasprintf("%s/state.json", directory),
				 .due = USEC_NEVER,
				 .last_write = clock_now() - PROMPT_INTERVAL };
	list_init(&store->entries);
	timer_init(&store->timer, &displays->core->loop, on_timer);
	store->writable = lock_directory(store, directory);
	if (store->writable)
		store->rest = load(store);
	store->is_current = could_be_replaced(store->path, directory);
	if (!store->rest) {
		store->rest = cJSON_CreateObject();
		cJSON_AddNumberToObject(store->rest, "format", FORMAT);
		cJSON_AddObjectToObject(store->rest, "displays");
		mark(store, 0); /* so that an unwritable directory is reported at once */
	}
	timer_set(&store->timer, 0);
	events_subscribe(&displays->core->events, &store->subscriber, on_event);
}

void store_finish(struct store *store)
{
	for (size_t i = 0; store->writable && store->error == 0 && i < store->displays->count; i++)
		journal_remove(&store->journal, store->displays->all[i]->device.config.name);
	list_remove(&store->subscriber.link);
	timer_finish(&store->timer);
	entries_finish(&store->entries);
	cJSON_Delete(store->rest);
	free(store->path);
	if (store->lock >= 0)
		close(store->lock);
}

void store_flush(struct store *store, void (*flushed)(struct store *))
{
	store->flushed = flushed;
	timer_set(&store->timer, 0);
}

bool store_check_saved(const struct store *store, struct fault *fault)
{
	if (store->writable && (store->due != USEC_NEVER || store_is_writing(store)))
		return fail(fault, FAULT_TIMEOUT, "%s was not written in time", store->path);
	return store->error == 0 || fail(fault, FAULT_DENIED, "cannot write %s: %s", store->path,
					 strerror(store->error));
}

cJSON *store_section(struct store *store, const char *name)
{
	return json_ensure_object(store->rest, name);
}

const cJSON *store_find_section(const struct store *store, const char *name)
{
	return json_get(store->rest, name);
}

void store_touch(struct store *store)
{
	mark(store, PROMPT_INTERVAL);
}
