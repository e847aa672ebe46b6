#include "daemon/config/password.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/files.h"
#include "daemon/config/decode.h"

enum { MAX_FILE_SIZE = 4096 };

char *password_read(const char *path)
{
	struct buffer bytes = { 0 };
	struct mistakes mistakes = { 0 };
	const int error = file_read(path, MAX_FILE_SIZE, &bytes) ? 0 : errno;
	char *text =
		error == 0 ? decode_text(buffer_string(&bytes), bytes.size, 0, &mistakes) : NULL;

	if (text)
		text[strcspn(text, "\n")] = '\0';
	mistakes_finish(&mistakes, NULL);
	buffer_finish(&bytes);
	errno = error != 0 ? error : EILSEQ;
	return text;
}

void password_destroy(char *password)
{
	if (password)
		explicit_bzero(password, strlen(password));
	free(password);
}
