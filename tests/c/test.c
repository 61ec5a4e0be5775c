/* Uses the C API as a caller would. The argument is how many fits to repeat while watching the memory,
 * or "large" for a result of over 2 GiB. */

#include <elgm.h>
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(holds)                                                      \
    do {                                                                    \
        if (!(holds)) {                                                     \
            printf("line %d: %s (%s)\n", __LINE__, #holds, elgm_error());   \
            exit(1);                                                        \
        }                                                                   \
    } while (0)
#define OK(call) REQUIRE((call) == ELGM_OK)

enum { ROWS = 400, GROUPS = 80 };
static double y[ROWS];
static int32_t group[ROWS];

static void hear(void *context, const char *phase, double fraction, double seconds_left)
{
    (void)seconds_left;
    REQUIRE(*phase && fraction >= *(double *)context);
    *(double *)context = fraction;
}

static int always(void *context)
{
    return context == NULL;
}

static double allocated_kilobytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (heap.uordblks + heap.hblkhd) / 1024.0;
}

static elgm_table *make_table(void)
{
    char names[GROUPS][8];
    const char *levels[GROUPS];
    for (int g = 0; g < GROUPS; g++)
        snprintf(names[g], sizeof names[g], "g%d", g), levels[g] = names[g];
    for (int row = 0; row < ROWS; row++)
        group[row] = row % GROUPS, y[row] = 2 + sin(group[row]) + cos(row * row);
    elgm_table *table;
    OK(elgm_table_new(&table));
    OK(elgm_table_add_numbers(table, "y", y, ROWS));
    OK(elgm_table_add_factor(table, "g", group, ROWS, levels, GROUPS, 1));
    return table;
}

/* With both sds known and a wide prior, a balanced design's intercept is normal about the mean. */
static void test_closed_form(const elgm_table *table)
{
    elgm_model *model;
    elgm_posterior *posterior;
    elgm_result *result;
    elgm_matrix matrix;
    elgm_overview overview;
    double mean = 0, fraction = 0;
    for (int row = 0; row < ROWS; row++)
        mean += y[row] / ROWS;
    OK(elgm_model_new("y ~ (1|g)", table, &model));
    OK(elgm_model_set(model, "prior", "coef ~ normal(0, 1e6)"));
    OK(elgm_model_set(model, "prior", "sd ~ fixed(0.5)"));
    OK(elgm_model_set(model, "prior", "sigma ~ fixed(1)"));
    OK(elgm_fit(model, NULL, &(elgm_callbacks){hear, NULL, &fraction}, &posterior));
    elgm_free(model);
    OK(elgm_summarize(posterior, NULL, &result));
    OK(elgm_view(result, &matrix));
    REQUIRE(fraction == 1 && matrix.rows == 1 && !strcmp(matrix.row_names[0], "(Intercept)") && !strcmp(matrix.column_names[1], "sd"));
    REQUIRE(fabs(matrix.values[0] - mean) < 1e-9 && fabs(matrix.values[1] - sqrt(0.25 / GROUPS + 1.0 / ROWS)) < 1e-9);
    elgm_free(result);

    OK(elgm_predict(posterior, table, "link", NULL, mean, NULL, &result));
    OK(elgm_view(result, &matrix));
    REQUIRE(matrix.rows == ROWS && matrix.columns == 6 && (matrix.values[0] > mean) == (matrix.values[5] > 0.5));
    OK(elgm_describe(posterior, &overview));
    printf("Elgm %s, %.20s\n", elgm_version(), strstr(overview.json, "\"simd\""));
    REQUIRE(overview.observations == ROWS && strstr(overview.json, "\"factorisation\": \"CHOLMOD"));
    elgm_free(result);
    elgm_free(posterior);
}

static void test_failures(const elgm_table *table)
{
    elgm_model *model;
    elgm_posterior *posterior = NULL;
    OK(elgm_model_new("y ~ gg", table, &model));
    REQUIRE(elgm_model_set(model, "famly", "poisson") == ELGM_BAD_INPUT && strstr(elgm_error(), "did you mean 'family'"));
    REQUIRE(elgm_fit(model, NULL, NULL, &posterior) == ELGM_BAD_INPUT && strstr(elgm_error(), "no column 'gg'") && !posterior);
    REQUIRE(elgm_fit(model, NULL, NULL, NULL) == ELGM_BAD_INPUT && elgm_model_set(model, NULL, NULL) == ELGM_BAD_INPUT);
    elgm_free(model);
    elgm_free(model);
    REQUIRE(elgm_fit(model, NULL, NULL, &posterior) == ELGM_BAD_INPUT && elgm_load("absent", &posterior) == ELGM_BAD_INPUT);
}

/* The last draws lie beyond 2 GiB, and their intercepts have the variance of the closed form. */
static void test_large_result(const elgm_table *table)
{
    enum { DRAWS = 3400000, LAST = 20000 };
    elgm_model *model;
    elgm_posterior *posterior;
    elgm_result *result;
    elgm_matrix matrix;
    OK(elgm_model_new("y ~ (1|g)", table, &model));
    OK(elgm_model_set(model, "prior", "sd ~ fixed(0.5)"));
    OK(elgm_model_set(model, "prior", "sigma ~ fixed(1)"));
    OK(elgm_fit(model, NULL, NULL, &posterior));
    OK(elgm_sample(posterior, DRAWS, 1, NULL, &result));
    OK(elgm_view(result, &matrix));
    REQUIRE(matrix.rows == DRAWS && (int64_t)(DRAWS - LAST) * matrix.columns * sizeof(double) > 1u << 31);
    double sum = 0, squares = 0;
    for (int64_t row = DRAWS - LAST; row < DRAWS; row++) {
        double intercept = matrix.values[row * matrix.columns];
        sum += intercept;
        squares += intercept * intercept;
    }
    REQUIRE(fabs((squares / LAST - pow(sum / LAST, 2)) / (0.25 / GROUPS + 1.0 / ROWS) - 1) < 0.05);
    elgm_free(result);
    elgm_free(posterior);
    elgm_free(model);
}

/* A fit with its draws, and one that is cancelled. */
static void repeat(int times)
{
    for (int time = 0; time < times; time++) {
        elgm_table *table = make_table();
        elgm_model *model;
        elgm_posterior *posterior, *cancelled;
        elgm_result *result;
        OK(elgm_model_new("y ~ (1|g)", table, &model));
        OK(elgm_model_set(model, "prior", "sigma ~ fixed(1)"));
        OK(elgm_fit(model, NULL, NULL, &posterior));
        OK(elgm_sample(posterior, 50, time, NULL, &result));
        REQUIRE(elgm_fit(model, posterior, &(elgm_callbacks){NULL, always, NULL}, &cancelled) == ELGM_CANCELLED);
        elgm_free(result);
        elgm_free(posterior);
        elgm_free(model);
        elgm_free(table);
    }
}

int main(int count, char **arguments)
{
    int times = count > 1 ? atoi(arguments[1]) : 0, signals[] = {SIGINT, SIGTERM, SIGABRT, SIGPIPE, SIGCHLD};
    for (int k = 0; k < 5; k++)
        signal(signals[k], SIG_DFL);
    elgm_table *table = make_table();
    test_closed_form(table);
    test_failures(table);
    if (count > 1 && !strcmp(arguments[1], "large"))
        test_large_result(table);
    elgm_free(table);
    for (int k = 0; k < 5; k++)
        REQUIRE(signal(signals[k], SIG_DFL) == SIG_DFL);

    repeat(times / 4);
    double before = allocated_kilobytes();
    repeat(times);
    printf("%.0f kB of native memory before %d fits and %.0f after\n", before, times, allocated_kilobytes());
    REQUIRE(allocated_kilobytes() < before + 150);
    return 0;
}
