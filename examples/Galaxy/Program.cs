// The mass of the Milky Way from the motions of its globular clusters. The model is in Halo.cs.
// Usage: Galaxy [FOLDER], where the folder has clusters.csv.
using Examples;

if (args.Length == 0)
    Console.WriteLine("No folder was given, so these are simulated clusters.");
Cluster[] clusters = args.Length == 0 ? Cluster.Simulate(70) : Catalogue.Read(Path.Combine(args[0], "clusters.csv"));

Posterior posterior = Halo.ModelOf(clusters).Fit();

// The mass is a function of the hyperparameters, so joint draws give its posterior at any radius.
Draws draws = posterior.Sample(10_000, seed: 1);
Summary Mass(double radius) => draws.Summarize(draw => Halo.MassWithin(radius, draw));

Show.Table(posterior, ("M(10)", Mass(10)), ("M(50)", Mass(50)), ("M(100)", Mass(100)), ("M(150)", Mass(150)));
double[] radii = [.. Enumerable.Range(0, 151).Select(kpc => (double)kpc)];
Show.Band(
    "galaxy-mass.svg",
    "Mass within a radius: mean, ±1 and ±2 sd",
    "radius (kpc)",
    "trillions of solar masses",
    radii,
    [.. radii.Select(Mass)]
);
