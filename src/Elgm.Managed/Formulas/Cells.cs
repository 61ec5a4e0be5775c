namespace Elgm;

/// <summary>
/// The cells of an aggregated model, whose data have one row per area. The formula is evaluated per cell, and a column
/// that the cells lack is looked up in their area's row.
/// </summary>
/// <param name="Table">One row per cell.</param>
/// <param name="By">The column, in both tables, that names the area.</param>
/// <param name="Weight">The cells' column of weights, such as population; equal weights of 1 if null.</param>
public sealed record Cells(Table Table, string By, string? Weight = null);
