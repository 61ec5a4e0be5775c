// Leukaemia survival: Cox's partial likelihood, which ties every death to everyone still at risk, with a spatial field.
// Usage: Leukaemia [FOLDER], where the folder has data.csv and perhaps boundary.geojson.
using Examples;

if (args.Length == 0)
    Console.WriteLine("No folder was given, so these are simulated patients.");
Table patients = args.Length == 0 ? Patients.Simulate(400) : Table.Read(Path.Combine(args[0], "data.csv"));

Posterior posterior = Model
    .FromFormula("Surv(time, event) ~ age + sex + wbc + tpi + matern(x, y, nu = 1)", patients, Family.Cox())
    .WithPrior("coef ~ normal(0, 31.6227766)")
    .WithPrior("sd ~ pc_sd(1, 0.5)")
    .WithPrior("range ~ pc_range(20, 0.5)")
    .Fit(new() { Points = 3, Strategy = Strategy.Gaussian });
Show.Table(posterior);

// With every covariate at zero, the relative risk is the exponential of the field.
(double X, double Y)[] homes = [.. patients["x"].AsNumbers().ToArray().Zip(patients["y"].AsNumbers().ToArray())];
string? boundary = args.Length == 0 ? null : Path.Combine(args[0], "boundary.geojson");
(double[] x, double[] y) = Region.Grid(boundary, homes, points: 58_215);
string[] covariates = ["age", "sex", "wbc", "tpi"];
var grid = Table.FromColumns([
    Column.Numeric("x", x),
    Column.Numeric("y", y),
    .. covariates.Select(name => Column.Numeric(name, new double[x.Length])),
]);

Prediction risk = posterior.Predict(grid, PredictionScale.Response);
Console.WriteLine($"Predicting at {risk.Rows} points");
double[] means = [.. risk.Summarize().Select(point => point.Mean)];
Show.Map("leukaemia-risk.svg", "Mean relative risk, and patients' homes", x, y, means, homes);
Show.Map("leukaemia-exceedance.svg", "P(relative risk > 1.2)", x, y, risk.Exceedance(1.2));
