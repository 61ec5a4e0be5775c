namespace Elgm;

/// <summary>A failure that Elgm can explain. The message names the cause and, where there is one, the place.</summary>
public abstract class ElgmException : Exception
{
    private protected ElgmException(string message, Exception? innerException)
        : base(message, innerException) { }
}

/// <summary>The data, formula, priors or options cannot be used as given. The command exits with status 2.</summary>
/// <param name="message">The cause and its place.</param>
/// <param name="innerException">The failure behind it, if any.</param>
public sealed class InputException(string message, Exception? innerException = null)
    : ElgmException(message, innerException);

/// <summary>The model is well formed, but its posterior could not be computed. The command exits with status 3.</summary>
/// <param name="message">What failed, and what may help.</param>
/// <param name="innerException">The failure behind it, if any.</param>
public sealed class FitException(string message, Exception? innerException = null)
    : ElgmException(message, innerException);
