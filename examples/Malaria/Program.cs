// Malaria in Madagascar: cases are counted by district, but the risk varies from one raster cell to the next.
// Usage: Malaria [FOLDER], where the folder has areas.csv, cells.csv and mesh.json.
using Examples;

if (args.Length == 0)
    Console.WriteLine("No folder was given, so this is a simulated island.");
(Table areas, Table cells) =
    args.Length == 0
        ? Island.Simulate()
        : (Table.Read(Path.Combine(args[0], "areas.csv")), Table.Read(Path.Combine(args[0], "cells.csv")));
string mesh = args.Length == 0 ? "max_edge = 0.8" : $"mesh = \"{Path.Combine(args[0], "mesh.json")}\"";

Posterior posterior = Model
    .FromFormula(
        $"cases ~ elevation + evi + lst + spde(x, y, {mesh}) + (1|area)",
        areas,
        Family.Poisson(),
        new Cells(cells, By: "area", Weight: "population")
    )
    .WithPrior("coef ~ normal(0, 0.4)")
    .WithPrior("(Intercept) ~ normal(0, 2)")
    .WithPrior("sd(field) ~ pc_sd(1, 0.01)")
    .WithPrior("range(field) ~ pc_range(3, 0.01)")
    .WithPrior("sd(area) ~ gamma(3, 0.001)")
    .Fit(new() { Points = 7, Strategy = Strategy.Gaussian });
Show.Table(posterior);

Prediction incidence = posterior.Predict(cells, PredictionScale.Response);
double[] x = cells["x"].AsNumbers().ToArray();
double[] y = cells["y"].AsNumbers().ToArray();
Show.Map("malaria-incidence.svg", "Mean cases per person", x, y, [.. incidence.Summarize().Select(cell => cell.Mean)]);
Show.Map("malaria-exceedance.svg", "P(cases per person > 0.2)", x, y, incidence.Exceedance(0.2));
