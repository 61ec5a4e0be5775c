using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Posteriors;

namespace Elgm.Bench;

/// <summary>
/// Simulation-based calibration of one model: draw from the prior, simulate a response, fit, and find the truth's place in
/// the posterior. If the posterior is right, those places are uniform.
/// </summary>
/// <param name="Title">Its name in the results.</param>
/// <param name="Make">The model, given its response. No prior may depend on that.</param>
/// <param name="Placeholder">Any response in the support.</param>
internal sealed record Trial(string Title, Func<double[], Model> Make, double[] Placeholder)
{
    /// <summary>The model that is fitted, if it is not the one that is simulated.</summary>
    public Func<double[], Model>? Fitted { get; init; }

    /// <summary>The largest gap between the distribution of so many uniform ranks and its own, except one time in a thousand (Dvoretzky, Kiefer and Wolfowitz).</summary>
    public static double Band(int rounds) => Math.Sqrt(Math.Log(2 / 0.001) / (2 * rounds));

    public static double Distance(double[] ranks) =>
        ranks
            .Order()
            .Select((rank, k) => Math.Max(rank - (double)k / ranks.Length, (k + 1.0) / ranks.Length - rank))
            .Max();

    /// <summary>The ranks of each parameter, and of each term's first value.</summary>
    public Dictionary<string, double[]> Run(int rounds, Strategy strategy)
    {
        Model model = Make(Placeholder);
        Problem problem = model.Compile(new());
        var names = new NameIndex(problem);
        var rows = new ObservedRows(model.Structure, problem, model.Structure.Responses[0], Backend.Default.Simd);
        var stream = new RandomStream(1, Title.Sum(letter => letter));
        double[][] truths = new double[rounds][];
        double[][] responses = new double[rounds][];
        for (int round = 0; round < rounds; round++)
        {
            FieldDraw draw = FromPrior(problem, stream);
            truths[round] = [.. draw.Latent, .. problem.Space.Free.Select(h => draw.Hyperparameters[h])];
            responses[round] = rows.Simulate(draw, stream);
        }

        var ranks = new (string Name, double Rank)[rounds][];
        Workers.For(rounds, Environment.ProcessorCount, (round, _) =>
        {
            var options = new FitOptions
            {
                Strategy = strategy,
                Threads = 1,
                Seed = round,
            };
            Posterior posterior = (Fitted ?? Make)(responses[round]).Fit(options);
            IEnumerable<Marginal> firstEffects = posterior.EffectLabels.Select(label => posterior.Effects(label)[0]);
            double Rank(Marginal marginal) => marginal.ProbabilityBelow(truths[round][names[marginal.Name]]);
            ranks[round] = [.. posterior.Parameters.Concat(firstEffects).Select(own => (own.Name, Rank(own)))];
        });
        return ranks
            .SelectMany(round => round)
            .GroupBy(entry => entry.Name)
            .ToDictionary(group => group.Key, group => group.Select(entry => entry.Rank).ToArray());
    }

    private static FieldDraw FromPrior(Problem problem, RandomStream stream)
    {
        // Each coordinate of θ is drawn by rejection, under a density that is below this everywhere.
        const double Highest = 3;
        const double Reach = 12;
        double Coordinate(int j) =>
            Enumerable
                .Range(0, int.MaxValue)
                .Select(_ => Reach * (2 * stream.NextUniform() - 1))
                .First(theta => Highest * stream.NextUniform() < Math.Exp(problem.Space.LogPriorOf(j, theta)));
        double[] hyperparameters = problem.Space.Values(SmallMatrix.Vector(problem.Space.Dimension, Coordinate));
        return new(
            [
                .. problem
                    .Priors.Take(problem.Fixed.Names.Length)
                    .Select(own => own.Prior.Arguments[0] + own.Prior.Arguments[1] * stream.NextNormal()),
                .. problem
                    .Placements.SelectMany(places => places)
                    .SelectMany(place =>
                        new PriorGaussian(
                            place.Term.CreatePrior(),
                            hyperparameters[place.Hyperparameters],
                            Backend.Default,
                            []
                        ).Draw(stream.NextNormal)
                    ),
            ],
            hyperparameters
        );
    }
}
