/* Elgm: Bayesian inference for extended latent Gaussian models. See docs/other-languages.md.
 *
 * Text is UTF-8. A function that returns a status writes its results only if that is ELGM_OK. Any thread may call, and a
 * posterior or a result may be used by several at once. Text and numbers that a handle gives live as long as it does. */

#ifndef ELGM_H
#define ELGM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    ELGM_OK = 0,
    ELGM_INTERNAL_ERROR = 1, /* a fault in Elgm itself */
    ELGM_BAD_INPUT = 2,      /* also a null pointer, or a handle that has been freed */
    ELGM_FIT_FAILED = 3,     /* also a lack of memory, or a file that could not be written */
    ELGM_CANCELLED = 130
} elgm_status;

typedef struct elgm_table elgm_table;
typedef struct elgm_model elgm_model;
typedef struct elgm_posterior elgm_posterior;
typedef struct elgm_result elgm_result;

/* Called about 20 times a second on the thread that called Elgm. Either function may be null. */
typedef struct {
    void (*progress)(void *context, const char *phase, double fraction, double seconds_left); /* NaN until it is known */
    int (*is_cancelled)(void *context);
    void *context;
} elgm_callbacks;

/* Numbers by rows, with names. */
typedef struct {
    int32_t rows, columns;
    const double *values;
    const char *const *row_names; /* null if the rows have none */
    const char *const *column_names;
} elgm_matrix;

typedef struct {
    int32_t count;
    const char *const *values;
} elgm_texts;

/* What a posterior says of the fit as a whole. */
typedef struct {
    double log_marginal_likelihood;
    int32_t observations, warning_count;
    const char *const *warnings;
    const char *json; /* as elgm fit --json prints it */
} elgm_overview;

/* Such as "0.1.0". */
const char *elgm_version(void);

/* Why this thread's last call failed. It lives until that thread's next failure. */
const char *elgm_error(void);

/* Frees any handle; null is ignored. What was made from the handle stays valid. */
void elgm_free(void *handle);

/* Columns are not copied: their numbers and codes must stay as they are until every model, posterior and call that uses them
 * is gone. A missing number is NaN. A code is a place among the levels, or -1 if it is missing; unless is_ordered, the levels
 * are put in alphabetical order. */
elgm_status elgm_table_new(elgm_table **table);
elgm_status elgm_table_add_numbers(elgm_table *table, const char *name, const double *values, int32_t rows);
elgm_status elgm_table_add_factor(elgm_table *table, const char *name, const int32_t *codes, int32_t rows,
                                  const char *const *levels, int32_t level_count, int is_ordered);

/* The options are the command's: family, link, ties, k, rule, strategy, seed, threads and date_format, and the repeatable
 * formula, prior and na. */
elgm_status elgm_model_new(const char *formula, const elgm_table *data, elgm_model **model);
elgm_status elgm_model_set(elgm_model *model, const char *option, const char *value);
elgm_status elgm_model_set_cells(elgm_model *model, const elgm_table *cells, const char *by, const char *weight_or_null);

/* An earlier fit of the same model makes this one quicker. It and the callbacks may be null. */
elgm_status elgm_fit(const elgm_model *model, const elgm_posterior *earlier, const elgm_callbacks *callbacks,
                     elgm_posterior **posterior);
elgm_status elgm_save(const elgm_posterior *posterior, const char *path);
elgm_status elgm_load(const char *path, elgm_posterior **posterior);
elgm_status elgm_describe(const elgm_posterior *posterior, elgm_overview *overview);

/* How the data were read, such as which level is a success and the unit of time. */
elgm_status elgm_notes(const elgm_posterior *posterior, elgm_texts *notes);

/* The columns mean, sd, q025, q50 and q975: for the parameters if term is null, and otherwise for that latent term's values. */
elgm_status elgm_summarize(const elgm_posterior *posterior, const char *term, elgm_result **result);

/* A row per joint draw. */
elgm_status elgm_sample(const elgm_posterior *posterior, int32_t count, int64_t seed, const elgm_callbacks *callbacks,
                        elgm_result **result);

/* Those columns for each new row, and exceed unless the threshold is NaN. The scale is "link" or "response". */
elgm_status elgm_predict(const elgm_posterior *posterior, const elgm_table *rows, const char *scale,
                         const char *predictor_or_null, double threshold, const elgm_callbacks *callbacks,
                         elgm_result **result);

elgm_status elgm_view(const elgm_result *result, elgm_matrix *matrix);

/* What to know before relying on a result, such as the groups of a prediction that the fit has not seen. */
elgm_status elgm_warnings(const elgm_result *result, elgm_texts *warnings);

#ifdef __cplusplus
}
#endif

#endif
