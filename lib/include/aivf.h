// The C API of libaivf.
//
// No call needs padding around a buffer, and input and output must not overlap. A buffer of size 0
// may be NULL. A context may be reused for any number of streams, but by one thread at a time.
// After a call fails, the context is reset and its stream is abandoned.
//
// Input must not change during a call. The calls for a whole buffer read it more than once, and
// their behaviour is undefined if it does. A push copies each byte before it looks at it, so use
// that for memory which a device or another process may write to: the stream is then sound, and
// holds whatever was copied.
#ifndef AIVF_H
#define AIVF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef AIVF_API
#define AIVF_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/// The library's version, such as "1.0.0".
AIVF_API const char* aivf_version(void);

// Errors

typedef enum aivf_status {
  AIVF_OK = 0,
  AIVF_ERROR_INVALID_ARGUMENT = 1,  ///< An option or a call makes no sense.
  AIVF_ERROR_WRONG_FORMAT = 2,      ///< Not an aivfz stream, or other data after one.
  AIVF_ERROR_UNSUPPORTED = 3,       ///< The stream uses a feature of a later version.
  AIVF_ERROR_CORRUPT = 4,           ///< A checksum or a rule of the format is violated.
  AIVF_ERROR_TRUNCATED = 5,         ///< The input ends before the end mark.
  AIVF_ERROR_OVER_LIMIT = 6,        ///< More memory or design time is needed than was allowed.
  AIVF_ERROR_OUTPUT_TOO_SMALL = 7,  ///< A one-shot call's output buffer is too small.
  AIVF_ERROR_INFEASIBLE = 8,        ///< No code meets the restrictions on its trees.
  AIVF_ERROR_OUT_OF_MEMORY = 9,
  AIVF_ERROR_SYSTEM = 10,           ///< Anything else, such as a thread that could not be started.
  AIVF_ERROR_WRONG_DICTIONARY = 11  ///< The stream needs a dictionary that was not given.
} aivf_status;

/// The last parameter of every call that can fail. It may be NULL; only a failure writes to it.
typedef struct aivf_error {
  char message[256];  ///< One line that names the cause.
} aivf_error;

/// A few words for the status. Never NULL.
AIVF_API const char* aivf_status_text(aivf_status status);

// Options. Wherever they are taken, NULL means the defaults, and they are copied.

typedef struct aivf_options aivf_options;

typedef enum aivf_option {
  AIVF_OPTION_LEVEL = 0,           ///< Effort, 1 to 9. Default 3.
  AIVF_OPTION_THREADS = 1,         ///< 0 is one for each core. Default 1. Both directions.
  AIVF_OPTION_MEMORY_LIMIT = 2,    ///< Bytes that a decoder may hold. Default 256 MiB.
  AIVF_OPTION_CHECKSUM = 3,        ///< 0 or 1: checksum the content. Default 1.
  AIVF_OPTION_MODEL = 4,           ///< An aivf_model.
  AIVF_OPTION_STRIDE = 5,          ///< Channels, for the delta models: 1 to 65535. Default 1.
  AIVF_OPTION_BITS = 6,            ///< Codeword length, 4 to 12. Default 8.
  AIVF_OPTION_SHAPE = 7,           ///< An aivf_shape.
  AIVF_OPTION_SOLVER = 8,          ///< An aivf_solver.
  AIVF_OPTION_MAX_TREES = 9,       ///< Parse trees a code; 0, the default, is no limit.
  AIVF_OPTION_ADD_TYPE = 10,       ///< Adds to the set of allowed types; by default all are.
  AIVF_OPTION_TUNSTALL = 11,       ///< 0 or 1: Tunstall codes instead of AIVF codes. Default 0.
  AIVF_OPTION_INSIST = 12,         ///< 0 or 1: start a design that may take hours. Default 0.
  AIVF_OPTION_ELEMENT_SIZE = 13,   ///< A hint: bytes in an array's element. Default 0, no hint.
  AIVF_OPTION_ELEMENT_KIND = 14,   ///< An aivf_element_kind, for the same hint.
  AIVF_OPTION_BIG_ENDIAN = 15,     ///< 0 or 1, for the same hint. Default 0.
  AIVF_OPTION_BLOCK_SIZE = 16,     ///< 16 KiB to 64 MiB; 0, the default, leaves it to the level.
  AIVF_OPTION_LONG_MATCHES = 17,   ///< 0 or 1: the largest blocks, searched for distant repeats.
  AIVF_OPTION_SINGLE_STREAM = 18,  ///< 0 or 1: decompress one stream, and consume nothing after it.
  AIVF_OPTION_STATES = 19,         ///< 1 to 64 a code; 0, the default, leaves it to the level.
  AIVF_OPTION_VERIFY = 20,         ///< 0 or 1: decode and compare each block. Always from level 4.
  AIVF_OPTION_FORMAT = 21          ///< The format's version, 2 or more; 0, the default, is newest.
} aivf_option;

typedef enum aivf_element_kind {
  AIVF_ELEMENT_UNKNOWN = 0,  ///< The default.
  AIVF_ELEMENT_INTEGER = 1,
  AIVF_ELEMENT_FLOATING = 2
} aivf_element_kind;

/// What is done to the bytes before they are coded; see aivf::Model.
typedef enum aivf_model {
  AIVF_MODEL_AUTO = 0,  ///< The default.
  AIVF_MODEL_BYTES = 1,
  AIVF_MODEL_LZ = 2,
  AIVF_MODEL_PLANES2 = 3,
  AIVF_MODEL_PLANES4 = 4,
  AIVF_MODEL_PLANES8 = 5,
  AIVF_MODEL_FLOAT16 = 6,
  AIVF_MODEL_FLOAT32 = 7,
  AIVF_MODEL_FLOAT64 = 8,
  AIVF_MODEL_DELTA8 = 9,
  AIVF_MODEL_DELTA16 = 10,
  AIVF_MODEL_DELTA32 = 11,
  AIVF_MODEL_DELTA64 = 12,
  AIVF_MODEL_MARKOV = 13
} aivf_model;

typedef enum aivf_shape {
  AIVF_SHAPE_AUTO = 0,  ///< The default: whichever gives fewer bytes.
  AIVF_SHAPE_LADDER = 1,
  AIVF_SHAPE_HUFFMAN = 2
} aivf_shape;

/// With any but the first, optimal trees are always designed and stored.
typedef enum aivf_solver {
  AIVF_SOLVER_UNSET = 0,  ///< The default.
  AIVF_SOLVER_AUTO = 1,
  AIVF_SOLVER_ITERATIVE = 2,
  AIVF_SOLVER_ELLIPSOID = 3
} aivf_solver;

/// Like every call that makes an object, this sets it to NULL on failure. Freeing NULL is fine.
AIVF_API aivf_status aivf_options_new(aivf_options** options, aivf_error* error);
AIVF_API void aivf_options_free(aivf_options* options);
/// Some ranges, and all conflicts, are checked only when the options are used.
AIVF_API aivf_status aivf_options_set(aivf_options* options, aivf_option option, uint64_t value,
                                      aivf_error* error);

/// Told, in one line and on the calling thread, of a fault that the compressor has worked around,
/// such as a block that failed verification and was stored as it is.
typedef void (*aivf_warning_handler)(void* user, const char* message);
/// NULL, the default, drops warnings.
AIVF_API aivf_status aivf_options_set_warning_handler(aivf_options* options,
                                                      aivf_warning_handler handler, void* user,
                                                      aivf_error* error);

// One call for a whole buffer

/// The largest stream that `size` bytes can become, under any options, unless it is flushed.
AIVF_API size_t aivf_compress_bound(size_t size);
/// The size of the decoded content, as the block headers state it.
AIVF_API aivf_status aivf_content_size(const void* input, size_t input_size, uint64_t* size,
                                       aivf_error* error);
AIVF_API aivf_status aivf_compress(const aivf_options* options, const void* input,
                                   size_t input_size, void* output, size_t capacity,
                                   size_t* written, aivf_error* error);
AIVF_API aivf_status aivf_decompress(const aivf_options* options, const void* input,
                                     size_t input_size, void* output, size_t capacity,
                                     size_t* written, aivf_error* error);

// Contexts: reuse of allocations, and streaming with buffers as small as one byte

/// What one streaming call did.
typedef struct aivf_progress {
  size_t consumed;  ///< Bytes taken from the input.
  size_t produced;  ///< Bytes written to the output.
  bool done;        ///< If false, call again with the rest of the input and fresh room.
} aivf_progress;

typedef struct aivf_compressor aivf_compressor;

AIVF_API aivf_status aivf_compressor_new(const aivf_options* options, aivf_compressor** compressor,
                                         aivf_error* error);
AIVF_API void aivf_compressor_free(aivf_compressor* compressor);
/// Writes one whole stream. Abandons any stream in progress.
AIVF_API aivf_status aivf_compressor_compress(aivf_compressor* compressor, const void* input,
                                              size_t input_size, void* output, size_t capacity,
                                              size_t* written, aivf_error* error);
/// Adds input. Unless flushed, the stream does not depend on how the input is cut up.
AIVF_API aivf_status aivf_compressor_push(aivf_compressor* compressor, const void* input,
                                          size_t input_size, void* output, size_t capacity,
                                          aivf_progress* progress, aivf_error* error);
/// Writes out all that was pushed, so that a decoder can deliver it.
AIVF_API aivf_status aivf_compressor_flush(aivf_compressor* compressor, void* output,
                                           size_t capacity, aivf_progress* progress,
                                           aivf_error* error);
/// Ends the stream. Once it is done, the next push begins a new one.
AIVF_API aivf_status aivf_compressor_finish(aivf_compressor* compressor, void* output,
                                            size_t capacity, aivf_progress* progress,
                                            aivf_error* error);
/// Abandons the stream in progress.
AIVF_API void aivf_compressor_reset(aivf_compressor* compressor);

/// Concatenated streams decode as one. Streaming delivers only bytes that passed their checksum.
typedef struct aivf_decompressor aivf_decompressor;

AIVF_API aivf_status aivf_decompressor_new(const aivf_options* options,
                                           aivf_decompressor** decompressor, aivf_error* error);
AIVF_API void aivf_decompressor_free(aivf_decompressor* decompressor);
/// Decodes all of the input. Abandons any stream in progress.
AIVF_API aivf_status aivf_decompressor_decompress(aivf_decompressor* decompressor,
                                                  const void* input, size_t input_size,
                                                  void* output, size_t capacity, size_t* written,
                                                  aivf_error* error);
/// Takes more input. With one thread, every complete block is delivered before it is done.
AIVF_API aivf_status aivf_decompressor_push(aivf_decompressor* decompressor, const void* input,
                                            size_t input_size, void* output, size_t capacity,
                                            aivf_progress* progress, aivf_error* error);
/// Waits for the complete blocks that other threads are decoding, and delivers them.
AIVF_API aivf_status aivf_decompressor_flush(aivf_decompressor* decompressor, void* output,
                                             size_t capacity, aivf_progress* progress,
                                             aivf_error* error);
/// Like flush, at the end of the input: AIVF_ERROR_TRUNCATED if more was to come.
AIVF_API aivf_status aivf_decompressor_finish(aivf_decompressor* decompressor, void* output,
                                              size_t capacity, aivf_progress* progress,
                                              aivf_error* error);
/// Abandons the input in progress.
AIVF_API void aivf_decompressor_reset(aivf_decompressor* decompressor);
/// Whether the input so far ends with a whole stream, all of whose content has been delivered.
AIVF_API bool aivf_decompressor_at_end(const aivf_decompressor* decompressor);

// Random access

/// Reads any part of the content, decoding only the blocks that hold it. Concatenated streams read
/// as one. It may be used from several threads at once, each within the options' memory limit.
typedef struct aivf_reader aivf_reader;

/// Like pread(): puts up to `size` of the input's bytes from `offset` on into `buffer`, and returns
/// how many, or a negative number for AIVF_ERROR_SYSTEM. It is called from all threads that read.
typedef ptrdiff_t (*aivf_read_at)(void* user, uint64_t offset, void* buffer, size_t size);

/// `input` must outlive the reader.
AIVF_API aivf_status aivf_reader_new(const aivf_options* options, const void* input,
                                     size_t input_size, aivf_reader** reader, aivf_error* error);
AIVF_API aivf_status aivf_reader_new_with_callback(const aivf_options* options, uint64_t input_size,
                                                   aivf_read_at read_at, void* user,
                                                   aivf_reader** reader, aivf_error* error);
AIVF_API void aivf_reader_free(aivf_reader* reader);
/// The size of the content.
AIVF_API uint64_t aivf_reader_size(const aivf_reader* reader);
/// Writes the content from `offset` on, and less than `capacity` only where that ends. Even if it
/// fails it writes only bytes that passed their checksum, and the reader can still be used.
AIVF_API aivf_status aivf_reader_read(const aivf_reader* reader, uint64_t offset, void* output,
                                      size_t capacity, size_t* written, aivf_error* error);

// Dictionaries, for many small items that are alike

/// Immutable, and safe to use from several threads at once.
typedef struct aivf_dictionary aivf_dictionary;

/// Learns from `count` items. The saved dictionary has at most `most_size` bytes; 0 is the default.
/// Items that are too few or too unlike each other are AIVF_ERROR_INVALID_ARGUMENT.
AIVF_API aivf_status aivf_dictionary_train(const void* const* items, const size_t* sizes,
                                           size_t count, size_t most_size,
                                           aivf_dictionary** dictionary, aivf_error* error);
AIVF_API aivf_status aivf_dictionary_load(const void* saved, size_t saved_size,
                                          aivf_dictionary** dictionary, aivf_error* error);
AIVF_API void aivf_dictionary_free(aivf_dictionary* dictionary);
/// The bytes that aivf_dictionary_load() takes. They last as long as the dictionary.
AIVF_API const void* aivf_dictionary_saved(const aivf_dictionary* dictionary, size_t* saved_size);
/// The hash by which a stream names it.
AIVF_API uint32_t aivf_dictionary_id(const aivf_dictionary* dictionary);
/// For both directions; NULL is none. The options and their contexts share the dictionary without
/// a copy, and it may be freed before them.
AIVF_API aivf_status aivf_options_set_dictionary(aivf_options* options,
                                                 const aivf_dictionary* dictionary,
                                                 aivf_error* error);

// One code for many small buffers

/// Immutable, and safe to use from several threads at once. An encoded buffer is bare codewords:
/// the caller keeps its original size and, if it matters, a checksum.
typedef struct aivf_shared_code aivf_shared_code;

/// Designs a code for data like the sample. Other bytes can still be encoded, at a higher cost.
AIVF_API aivf_status aivf_shared_code_train(const void* sample, size_t sample_size,
                                            aivf_shared_code** code, aivf_error* error);
AIVF_API aivf_status aivf_shared_code_load(const void* saved, size_t saved_size,
                                           aivf_shared_code** code, aivf_error* error);
AIVF_API void aivf_shared_code_free(aivf_shared_code* code);
/// The bytes that aivf_shared_code_load() takes. They last as long as the code.
AIVF_API const void* aivf_shared_code_saved(const aivf_shared_code* code, size_t* saved_size);
/// The most that encoding writes for `size` bytes.
AIVF_API size_t aivf_shared_code_encode_bound(const aivf_shared_code* code, size_t size);
AIVF_API aivf_status aivf_shared_code_encode(const aivf_shared_code* code, const void* input,
                                             size_t input_size, void* output, size_t capacity,
                                             size_t* written, aivf_error* error);
/// `original_size` must be exact.
AIVF_API aivf_status aivf_shared_code_decode(const aivf_shared_code* code, const void* input,
                                             size_t input_size, void* output, size_t original_size,
                                             aivf_error* error);

#ifdef __cplusplus
}
#endif

#endif  // AIVF_H
