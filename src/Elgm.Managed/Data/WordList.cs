using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>Numbers distinct words in the order that they are met, allocating only for a new one.</summary>
internal sealed class WordList
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _codes =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    // The word last seen with each cheap hash. Most factors have few levels, and this spares them the dictionary.
    private readonly (string? Word, int Code)[] _recent = new (string?, int)[4096];

    public List<string> Words { get; } = [];

    [MethodImpl(Hot)]
    public int CodeOf(ReadOnlySpan<char> word)
    {
        uint hash = (uint)word.Length;
        foreach (char letter in word[Math.Max(0, word.Length - 4)..])
            hash = hash * 31 + letter;
        ref (string? Word, int Code) recent = ref _recent[(hash * 2654435761) >> 20];
        if (recent.Word is not null && word.SequenceEqual(recent.Word))
            return recent.Code;

        if (!_codes.TryGetValue(word, out int code))
        {
            Words.Add(word.ToString());
            _codes.Dictionary[Words[^1]] = code = Words.Count - 1;
        }

        recent = (Words[code], code);
        return code;
    }
}
