using System.CommandLine;

namespace Elgm.Cli;

/// <summary>A command that works on one saved fit.</summary>
internal abstract class SavedFitCommand : Command
{
    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The folder that elgm fit --out wrote, or its fit.elgm.",
    };

    protected SavedFitCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Add(_folder);
        SetAction(parsed =>
        {
            var posterior = Posterior.Load(parsed.GetRequiredValue(_folder), Usage.Integer<int>(parsed, Threads));
            Run(parsed, posterior, terminal);
        });
    }

    /// <summary>Each command adds this after its own options.</summary>
    protected Option<string> Threads { get; } = Usage.Threads();

    protected abstract void Run(ParseResult parsed, Posterior posterior, Terminal terminal);
}
