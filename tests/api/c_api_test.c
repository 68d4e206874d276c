#include <aivf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define CHECK_OK(call) CHECK((call) == AIVF_OK)

enum { text_size = 20000, room = 2 * text_size };

static unsigned char text[text_size];
static unsigned char packed[room];
static unsigned char other[room];
static aivf_error error;

static void check(bool holds, const char* condition, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: %s (last error: %s)\n", line, condition, error.message);
  exit(1);
}

static size_t pack(const aivf_options* options) {
  size_t size = 0;
  CHECK_OK(aivf_compress(options, text, text_size, packed, room, &size, &error));
  return size;
}

static aivf_status unpack(const aivf_options* options, size_t packed_size, size_t capacity) {
  size_t size = 1;
  memset(other, 0, room);
  error.message[0] = '\0';
  const aivf_status status =
      aivf_decompress(options, packed, packed_size, other, capacity, &size, &error);
  if (status == AIVF_OK) {
    CHECK(size == text_size && memcmp(other, text, size) == 0);
  } else {
    CHECK(size == 0 && error.message[0] != '\0');
  }
  return status;
}

static aivf_options* options_with(aivf_option option, uint64_t value) {
  aivf_options* options = NULL;
  CHECK_OK(aivf_options_new(&options, &error));
  CHECK_OK(aivf_options_set(options, option, value, &error));
  return options;
}

static void test_one_shot(void) {
  const size_t size = pack(NULL);
  CHECK(size < text_size / 2 && size <= aivf_compress_bound(text_size));
  uint64_t content = 0;
  CHECK_OK(aivf_content_size(packed, size, &content, &error));
  CHECK(content == text_size);
  CHECK_OK(unpack(NULL, size, text_size));

  size_t empty = 0;
  CHECK_OK(aivf_compress(NULL, NULL, 0, packed, aivf_compress_bound(0), &empty, NULL));
  CHECK_OK(aivf_decompress(NULL, packed, empty, NULL, 0, &empty, NULL));
  CHECK(empty == 0);
}

static void test_errors_are_distinct(void) {
  const size_t size = pack(NULL);
  size_t written = 0;
  CHECK(aivf_compress(NULL, text, text_size, other, size - 1, &written, NULL) ==
        AIVF_ERROR_OUTPUT_TOO_SMALL);
  CHECK(unpack(NULL, size, text_size - 1) == AIVF_ERROR_OUTPUT_TOO_SMALL);
  CHECK(unpack(NULL, size - 1, room) == AIVF_ERROR_TRUNCATED);
  aivf_options* options = options_with(AIVF_OPTION_MEMORY_LIMIT, 1000);
  CHECK(unpack(options, size, room) == AIVF_ERROR_OVER_LIMIT);
  aivf_options_free(options);
  packed[size / 2] ^= 0x55;
  CHECK(unpack(NULL, size, room) == AIVF_ERROR_CORRUPT);
  packed[0] ^= 0x55;
  CHECK(unpack(NULL, size, room) == AIVF_ERROR_WRONG_FORMAT);
  for (int a = AIVF_OK; a <= AIVF_ERROR_SYSTEM; ++a) {
    for (int b = AIVF_OK; b < a; ++b) CHECK(strcmp(aivf_status_text(a), aivf_status_text(b)) != 0);
  }
}

static void test_bad_arguments(void) {
  const aivf_status invalid = AIVF_ERROR_INVALID_ARGUMENT;
  size_t written = 0;
  aivf_progress progress;
  CHECK(aivf_compress(NULL, NULL, 1, packed, room, &written, NULL) == invalid);
  CHECK(aivf_compress(NULL, text, 1, NULL, room, &written, NULL) == invalid);
  CHECK(aivf_compress(NULL, text, 1, packed, room, NULL, NULL) == invalid);
  CHECK(aivf_compressor_finish(NULL, packed, room, &progress, NULL) == invalid);

  aivf_options* options = options_with(AIVF_OPTION_BITS, 13);
  CHECK(aivf_options_set(options, (aivf_option)31, 0, NULL) == invalid);
  CHECK(aivf_options_set(options, AIVF_OPTION_MODEL, 99, NULL) == invalid);
  CHECK(aivf_options_set(options, AIVF_OPTION_LEVEL, (1ULL << 32) + 3, NULL) == invalid);
  aivf_compressor* compressor = (aivf_compressor*)options;
  CHECK(aivf_compressor_new(options, &compressor, &error) == invalid && compressor == NULL);
  aivf_compressor_free(compressor);
  aivf_options_free(options);
}

static void check_option_changes_the_stream(aivf_option option, uint64_t value) {
  const size_t default_size = pack(NULL);
  memcpy(other, packed, default_size);
  aivf_options* options = options_with(option, value);
  const size_t size = pack(options);
  aivf_options_free(options);
  CHECK(size != default_size || memcmp(other, packed, size) != 0);
  CHECK_OK(unpack(NULL, size, room));
}

static void test_options(void) {
  check_option_changes_the_stream(AIVF_OPTION_CHECKSUM, 0);
  check_option_changes_the_stream(AIVF_OPTION_BITS, 5);
  check_option_changes_the_stream(AIVF_OPTION_TUNSTALL, 1);
  check_option_changes_the_stream(AIVF_OPTION_MAX_TREES, 1);
  check_option_changes_the_stream(AIVF_OPTION_ADD_TYPE, 0);
  check_option_changes_the_stream(AIVF_OPTION_SOLVER, AIVF_SOLVER_ITERATIVE);
  for (int model = AIVF_MODEL_PLANES2; model <= AIVF_MODEL_DELTA64; ++model) {
    check_option_changes_the_stream(AIVF_OPTION_MODEL, (uint64_t)model);
  }
}

/// Streams `packed` into `other` a byte at a time, and returns the bytes delivered.
static size_t decode_bytewise(aivf_decompressor* decompressor, size_t size) {
  size_t in = 0;
  size_t out = 0;
  aivf_progress step = {0, 0, false};
  for (; in < size || !step.done; in += step.consumed, out += step.produced) {
    CHECK_OK(aivf_decompressor_push(decompressor, packed + in, in < size ? 1 : 0, other + out, 1,
                                    &step, &error));
  }
  CHECK_OK(aivf_decompressor_flush(decompressor, other + out, 1, &step, &error));
  CHECK(step.done && step.produced == 0);
  return out;
}

/// Streams the text into `packed` a byte at a time, and then flushes or finishes.
static size_t encode_bytewise(aivf_compressor* compressor, bool finish) {
  size_t out = 0;
  aivf_progress step;
  for (size_t in = 0; in < text_size; in += step.consumed, out += step.produced) {
    CHECK_OK(aivf_compressor_push(compressor, text + in, 1, packed + out, 1, &step, &error));
  }
  for (step.done = false; !step.done; out += step.produced) {
    CHECK_OK((finish ? aivf_compressor_finish : aivf_compressor_flush)(compressor, packed + out, 1,
                                                                       &step, &error));
  }
  return out;
}

static void test_streaming_and_reuse(void) {
  aivf_compressor* compressor = NULL;
  aivf_decompressor* decompressor = NULL;
  CHECK_OK(aivf_compressor_new(NULL, &compressor, &error));
  CHECK_OK(aivf_decompressor_new(NULL, &decompressor, &error));
  aivf_progress step;

  const size_t flushed = encode_bytewise(compressor, false);
  CHECK(decode_bytewise(decompressor, flushed) == text_size);
  CHECK(memcmp(other, text, text_size) == 0);
  CHECK(aivf_decompressor_finish(decompressor, other, room, &step, NULL) == AIVF_ERROR_TRUNCATED);

  aivf_compressor_reset(compressor);
  const size_t size = encode_bytewise(compressor, true);
  decode_bytewise(decompressor, size / 2);
  aivf_decompressor_reset(decompressor);
  CHECK(decode_bytewise(decompressor, size) == text_size);
  CHECK_OK(aivf_decompressor_finish(decompressor, other, room, &step, &error));

  size_t written = 0;
  CHECK_OK(aivf_compressor_compress(compressor, text, text_size, other, room, &written, &error));
  CHECK(written == size && memcmp(other, packed, size) == 0);
  CHECK_OK(aivf_decompressor_decompress(decompressor, packed, size, other, room, &written, &error));
  CHECK(written == text_size && memcmp(other, text, text_size) == 0);
  aivf_compressor_free(compressor);
  aivf_decompressor_free(decompressor);
}

/// Reads from `packed` until the budget that `user` points to is spent.
static ptrdiff_t read_packed(void* user, uint64_t offset, void* buffer, size_t size) {
  if (*(int*)user <= 0) return -1;
  --*(int*)user;
  memcpy(buffer, packed + offset, size);
  return (ptrdiff_t)size;
}

static void test_reader(void) {
  aivf_options* options = NULL;
  aivf_reader* reader = NULL;
  size_t size = 0;
  size_t written = 0;
  CHECK_OK(aivf_options_new(&options, &error));
  CHECK_OK(aivf_options_set(options, AIVF_OPTION_BLOCK_SIZE, 16384, &error));
  CHECK_OK(aivf_options_set(options, AIVF_OPTION_LONG_MATCHES, 1, &error));
  CHECK_OK(aivf_compress(options, text, text_size, packed, room, &size, &error));
  CHECK_OK(aivf_reader_new(options, packed, size, &reader, &error));
  CHECK(aivf_reader_size(reader) == text_size);
  CHECK_OK(aivf_reader_read(reader, text_size - 10, other, 100, &written, &error));
  CHECK(written == 10 && memcmp(other, text + text_size - 10, 10) == 0);
  aivf_reader_free(reader);
  CHECK(aivf_reader_new(NULL, packed, size - 1, &reader, NULL) == AIVF_ERROR_TRUNCATED && !reader);

  int budget = 100;
  CHECK_OK(aivf_reader_new_with_callback(NULL, size, read_packed, &budget, &reader, &error));
  budget = 0;
  CHECK(aivf_reader_read(reader, 5, other, 100, &written, NULL) == AIVF_ERROR_SYSTEM);
  budget = 100;
  CHECK_OK(aivf_reader_read(reader, 5, other, 100, &written, &error));
  CHECK(written == 100 && memcmp(other, text + 5, 100) == 0);
  aivf_reader_free(reader);

  aivf_decompressor* decompressor = NULL;
  aivf_progress step;
  CHECK_OK(aivf_options_set(options, AIVF_OPTION_SINGLE_STREAM, 1, &error));
  CHECK_OK(aivf_decompressor_new(options, &decompressor, &error));
  CHECK_OK(aivf_decompressor_push(decompressor, packed, size + 9, other, room, &step, &error));
  CHECK(step.consumed == size && aivf_decompressor_at_end(decompressor));
  aivf_decompressor_free(decompressor);
  aivf_options_free(options);
}

static void test_shared_code(void) {
  aivf_shared_code* trained = NULL;
  aivf_shared_code* loaded = NULL;
  CHECK_OK(aivf_shared_code_train(text, text_size, &trained, &error));
  size_t saved_size = 0;
  const void* saved = aivf_shared_code_saved(trained, &saved_size);
  CHECK(aivf_shared_code_load(saved, saved_size - 1, &loaded, NULL) != AIVF_OK);
  CHECK_OK(aivf_shared_code_load(saved, saved_size, &loaded, &error));

  enum { record = 100 };
  size_t size = 0;
  const size_t bound = aivf_shared_code_encode_bound(trained, record);
  CHECK_OK(aivf_shared_code_encode(trained, text, record, packed, bound, &size, &error));
  CHECK(size < record / 2);
  memset(other, 0, record);
  CHECK_OK(aivf_shared_code_decode(loaded, packed, size, other, record, &error));
  CHECK(memcmp(other, text, record) == 0);
  CHECK(aivf_shared_code_decode(loaded, packed, size / 2, other, record, NULL) ==
        AIVF_ERROR_CORRUPT);
  aivf_shared_code_free(trained);
  aivf_shared_code_free(loaded);
}

static void count_warning(void* count, const char* message) { *(int*)count += message != NULL; }

static void test_verify_and_format(void) {
  int warnings = 0;
  aivf_options* options = options_with(AIVF_OPTION_VERIFY, 1);
  CHECK_OK(aivf_options_set_warning_handler(options, count_warning, &warnings, &error));
  CHECK_OK(aivf_options_set(options, AIVF_OPTION_FORMAT, 2, &error));
  CHECK_OK(unpack(NULL, pack(options), text_size));
  CHECK(packed[4] == 2 && warnings == 0);
  aivf_options_free(options);
}

static void test_dictionary(void) {
  enum { count = 200 };
  static char lines[count][64];
  const void* items[count];
  size_t sizes[count];
  for (int i = 0; i < count; ++i) {
    items[i] = lines[i];
    sizes[i] =
        (size_t)snprintf(lines[i], sizeof lines[i], "{\"id\":%d,\"state\":\"done\"}", i * 77);
  }
  aivf_dictionary* trained = NULL;
  aivf_dictionary* loaded = NULL;
  CHECK(aivf_dictionary_train(items, sizes, 1, 0, &trained, NULL) == AIVF_ERROR_INVALID_ARGUMENT);
  CHECK_OK(aivf_dictionary_train(items, sizes, count, 0, &trained, &error));
  size_t size = 0;
  const void* saved = aivf_dictionary_saved(trained, &size);
  CHECK(aivf_dictionary_load(saved, size - 1, &loaded, NULL) != AIVF_OK);
  CHECK_OK(aivf_dictionary_load(saved, size, &loaded, &error));
  CHECK(aivf_dictionary_id(loaded) == aivf_dictionary_id(trained));
  aivf_options* options = options_with(AIVF_OPTION_LEVEL, 3);
  CHECK_OK(aivf_options_set_dictionary(options, loaded, &error));
  aivf_dictionary_free(trained);
  aivf_dictionary_free(loaded);

  size_t written = 0;
  CHECK_OK(aivf_compress(options, items[99], sizes[99], packed, room, &size, &error));
  CHECK(size < sizes[99]);
  CHECK_OK(aivf_decompress(options, packed, size, other, room, &written, &error));
  CHECK(written == sizes[99] && memcmp(other, items[99], written) == 0);
  CHECK_OK(aivf_options_set_dictionary(options, NULL, &error));
  CHECK(unpack(options, size, room) == AIVF_ERROR_WRONG_DICTIONARY);
  aivf_options_free(options);
}

int main(void) {
  uint32_t state = 1;
  for (size_t i = 0; i < text_size; ++i) {
    state = state * 1664525 + 1013904223;
    text[i] = (unsigned char)"aaaaaaabbbbccdef"[state >> 28];
  }
  test_one_shot();
  test_errors_are_distinct();
  test_bad_arguments();
  test_options();
  test_streaming_and_reuse();
  test_reader();
  test_shared_code();
  test_verify_and_format();
  test_dictionary();
  return 0;
}
