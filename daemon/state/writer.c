#include "daemon/state/writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/files.h"
#include "lib/base/alloc.h"

/* One display's pages and glyphs. */
struct content {
	struct list link;
	char *name;
	struct saved_content *newer; /* than `members`, and not described yet; or NULL */
	cJSON *members;              /* "glyphs" and "pages", with each item flattened to text */
	cJSON *entry;                /* in the file that is being written; or NULL */
};

void writer_init(struct writer *writer, const char *path, void (*done)(struct writer *, int))
{
	*writer = (struct writer){ .path = path, .done = done };
	list_init(&writer->contents);
}

bool writer_could_update(const char *path, const char *directory)
{
	struct stat status;

	return access(directory, W_OK) == 0 && stat(path, &status) == 0 &&
	       (status.st_mode & S_IWUSR);
}

static void destroy_content(struct content *content)
{
	list_remove(&content->link);
	cJSON_Delete(content->members);
	free(content->name);
	free(content);
}

void writer_finish(struct writer *writer)
{
	list_for_each_safe (struct content, content, &writer->contents, link)
		destroy_content(content);
}

static void complete_entry(struct content *content)
{
	if (content->newer) {
		cJSON_Delete(content->members);
		content->members = cJSON_CreateObject();
		snapshot_add_content(content->members, content->newer);
		content->newer = NULL;
	}
	for (cJSON *list = content->members->child; list; list = list->next)
		cJSON_AddItemReferenceToObject(content->entry, list->string, list);
	content->entry = NULL;
}

static void write_file(struct work *work)
{
	struct writer *writer = container_of(work, struct writer, work);
	struct buffer text = { 0 };

	list_for_each_safe (struct content, content, &writer->contents, link) {
		if (content->entry)
			complete_entry(content);
		else
			destroy_content(content);
	}
	json_add(&text, writer->file);
	buffer_add_string(&text, "\n");

	const bool written =
		file_make_parents(writer->path) && file_replace(writer->path, text.data, text.size);

	writer->error = written ? 0 : errno;
	if (!written)
		chmod(writer->path, 0440);
	buffer_finish(&text);
	cJSON_Delete(writer->file);
}

static void on_written(struct work *work)
{
	struct writer *writer = container_of(work, struct writer, work);

	writer->done(writer, writer->error);
}

static struct content *content_of(struct writer *writer, const char *name)
{
	list_for_each (struct content, content, &writer->contents, link)
		if (strcmp(content->name, name) == 0)
			return content;

	struct content *content = xnew(struct content);

	content->name = xstrdup(name);
	list_append(&writer->contents, &content->link);
	return content;
}

void writer_put(struct writer *writer, cJSON *file, const char *name, struct snapshot snapshot)
{
	struct content *content = content_of(writer, name);

	content->newer = snapshot.content;
	content->entry = json_replace(json_ensure_object(file, "displays"), name, snapshot.head);
}

void writer_start(struct writer *writer, uv_loop_t *loop, cJSON *file)
{
	writer->file = file;
	work_start(&writer->work, loop, write_file, on_written);
}
