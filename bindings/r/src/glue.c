/* The C API as R's .Call routines. Every handle is an external pointer from the moment that it is made, so an R error leaks nothing. */

#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <elgm.h>

static void check(elgm_status status)
{
    if (status != ELGM_OK)
        Rf_errorcall(R_NilValue, "%s", status == ELGM_CANCELLED ? "interrupted" : elgm_error());
}

static void finalise(SEXP pointer)
{
    elgm_free(R_ExternalPtrAddr(pointer));
}

/* The pointer keeps alive the vectors that Elgm reads in place. */
static SEXP wrap(void *handle, SEXP kept)
{
    SEXP pointer = PROTECT(R_MakeExternalPtr(handle, R_NilValue, kept));
    R_RegisterCFinalizer(pointer, finalise);
    UNPROTECT(1);
    return pointer;
}

static const char *text(SEXP value)
{
    return Rf_isNull(value) ? NULL : Rf_translateCharUTF8(Rf_asChar(value));
}

static SEXP texts(const char *const *values, int count)
{
    SEXP result = PROTECT(Rf_allocVector(STRSXP, count));
    for (int k = 0; k < count; k++)
        SET_STRING_ELT(result, k, Rf_mkCharCE(values[k], CE_UTF8));
    UNPROTECT(1);
    return result;
}

static void look_for_interrupt(void *unused)
{
    (void)unused;
    R_CheckUserInterrupt();
}

/* R would otherwise jump out through Elgm's frames. */
static int is_interrupted(void *unused)
{
    return !R_ToplevelExec(look_for_interrupt, unused);
}

static const elgm_callbacks interrupts = {NULL, is_interrupted, NULL};

static SEXP to_matrix(elgm_result *result)
{
    SEXP pointer = PROTECT(wrap(result, R_NilValue));
    elgm_matrix view;
    check(elgm_view(result, &view));
    SEXP matrix = PROTECT(Rf_allocMatrix(REALSXP, view.rows, view.columns)), names = PROTECT(Rf_allocVector(VECSXP, 2));
    for (R_xlen_t k = 0; k < Rf_xlength(matrix); k++)
        REAL(matrix)[k] = view.values[k % view.rows * view.columns + k / view.rows];
    SET_VECTOR_ELT(names, 0, view.row_names ? texts(view.row_names, view.rows) : R_NilValue);
    SET_VECTOR_ELT(names, 1, texts(view.column_names, view.columns));
    Rf_setAttrib(matrix, R_DimNamesSymbol, names);
    elgm_texts warnings;
    check(elgm_warnings(result, &warnings));
    SEXP messages = PROTECT(texts(warnings.values, warnings.count));
    for (int k = 0; k < warnings.count; k++)
        Rf_warningcall(R_NilValue, "%s", Rf_translateChar(STRING_ELT(messages, k)));
    finalise(pointer);
    UNPROTECT(4);
    return matrix;
}

/* Each column is doubles, or else a list of codes, levels and whether those are in order. */
static SEXP table(SEXP columns)
{
    elgm_table *made;
    check(elgm_table_new(&made));
    SEXP pointer = PROTECT(wrap(made, columns));
    for (int k = 0; k < Rf_length(columns); k++) {
        const char *name = Rf_translateCharUTF8(STRING_ELT(Rf_getAttrib(columns, R_NamesSymbol), k));
        SEXP column = VECTOR_ELT(columns, k);
        if (Rf_isReal(column)) {
            check(elgm_table_add_numbers(made, name, REAL(column), Rf_length(column)));
            continue;
        }
        SEXP codes = VECTOR_ELT(column, 0), words = VECTOR_ELT(column, 1);
        const char **levels = (const char **)R_alloc(Rf_length(words), sizeof *levels);
        for (int level = 0; level < Rf_length(words); level++)
            levels[level] = Rf_translateCharUTF8(STRING_ELT(words, level));
        check(elgm_table_add_factor(made, name, INTEGER(codes), Rf_length(codes), levels, Rf_length(words), Rf_asLogical(VECTOR_ELT(column, 2))));
    }
    UNPROTECT(1);
    return pointer;
}

/* The tables are the data and any cells, and the options a named character vector. */
static SEXP fit(SEXP formula, SEXP tables, SEXP options, SEXP by, SEXP weight, SEXP earlier)
{
    elgm_model *model;
    elgm_posterior *posterior;
    check(elgm_model_new(text(formula), R_ExternalPtrAddr(VECTOR_ELT(tables, 0)), &model));
    PROTECT(wrap(model, R_NilValue));
    for (int k = 0; k < Rf_length(options); k++)
        check(elgm_model_set(model, text(STRING_ELT(Rf_getAttrib(options, R_NamesSymbol), k)), text(STRING_ELT(options, k))));
    if (Rf_length(tables) > 1)
        check(elgm_model_set_cells(model, R_ExternalPtrAddr(VECTOR_ELT(tables, 1)), text(by), text(weight)));
    check(elgm_fit(model, Rf_isNull(earlier) ? NULL : R_ExternalPtrAddr(earlier), &interrupts, &posterior));
    UNPROTECT(1);
    return wrap(posterior, tables);
}

static SEXP describe(SEXP posterior)
{
    elgm_overview overview;
    check(elgm_describe(R_ExternalPtrAddr(posterior), &overview));
    elgm_texts notes;
    check(elgm_notes(R_ExternalPtrAddr(posterior), &notes));
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"log_marginal_likelihood", "observations", "warnings", "json", "notes", ""}));
    SET_VECTOR_ELT(list, 0, Rf_ScalarReal(overview.log_marginal_likelihood));
    SET_VECTOR_ELT(list, 1, Rf_ScalarInteger(overview.observations));
    SET_VECTOR_ELT(list, 2, texts(overview.warnings, overview.warning_count));
    SET_VECTOR_ELT(list, 3, texts(&overview.json, 1));
    SET_VECTOR_ELT(list, 4, texts(notes.values, notes.count));
    UNPROTECT(1);
    return list;
}

static SEXP summarize(SEXP posterior, SEXP term)
{
    elgm_result *result;
    check(elgm_summarize(R_ExternalPtrAddr(posterior), text(term), &result));
    return to_matrix(result);
}

static SEXP sample(SEXP posterior, SEXP count, SEXP seed)
{
    elgm_result *result;
    check(elgm_sample(R_ExternalPtrAddr(posterior), Rf_asInteger(count), Rf_asInteger(seed), &interrupts, &result));
    return to_matrix(result);
}

static SEXP predict(SEXP posterior, SEXP rows, SEXP scale, SEXP predictor, SEXP threshold)
{
    elgm_result *result;
    check(elgm_predict(R_ExternalPtrAddr(posterior), R_ExternalPtrAddr(rows), text(scale), text(predictor), Rf_asReal(threshold), &interrupts, &result));
    return to_matrix(result);
}

static SEXP save(SEXP posterior, SEXP path)
{
    check(elgm_save(R_ExternalPtrAddr(posterior), text(path)));
    return R_NilValue;
}

static SEXP load(SEXP path)
{
    elgm_posterior *posterior;
    check(elgm_load(text(path), &posterior));
    return wrap(posterior, R_NilValue);
}

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

void R_init_elgm(DllInfo *library)
{
    static const R_CallMethodDef routines[] = {
        ROUTINE(table, 1), ROUTINE(fit, 6), ROUTINE(describe, 1), ROUTINE(summarize, 2), ROUTINE(sample, 3), ROUTINE(predict, 5),
        ROUTINE(save, 2), ROUTINE(load, 1), {NULL, NULL, 0},
    };
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
