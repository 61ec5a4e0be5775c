using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Elgm.Data;

/// <summary>Numbers distinct words in the order that they are met, allocating only for a new one.</summary>
internal sealed class WordList
{
    private const int HashBits = 11;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _codes = new Dictionary<
        string,
        int
    >().GetAlternateLookup<ReadOnlySpan<char>>();

    // The word last seen with each cheap hash. Most factors have few levels, and this spares them the dictionary.
    private readonly (ulong Head, ulong Middle, ulong Tail, int Length, int Code)[] _recent = new (
        ulong,
        ulong,
        ulong,
        int,
        int
    )[1 << HashBits];

    public List<string> Words { get; } = [];

    [MethodImpl(Inline)]
    public int CodeOf(ReadOnlySpan<char> word)
    {
        // Three overlapping runs of four letters are the whole of a word of up to twelve.
        (ulong head, ulong middle, ulong tail) =
            word.Length >= 4 ? (Run(word, 0), Run(word, (word.Length - 4) / 2), Run(word, word.Length - 4))
            : word.IsEmpty ? (0UL, 0UL, 0UL)
            : (word[0], word[word.Length / 2], word[^1]);
        const ulong Mixer = 0x9E3779B97F4A7C15;
        ref (ulong Head, ulong Middle, ulong Tail, int Length, int Code) recent = ref _recent[
            ((head * Mixer + middle) * Mixer + tail) * Mixer >> (64 - HashBits)
        ];
        if (
            (recent.Head, recent.Middle, recent.Tail, recent.Length) != (head, middle, tail, word.Length + 1)
            || (word.Length > 12 && !word.SequenceEqual(Words[recent.Code]))
        )
            recent = (head, middle, tail, word.Length + 1, LookUp(word));
        return recent.Code;
    }

    [MethodImpl(Inline)]
    private static ulong Run(ReadOnlySpan<char> word, int first) =>
        MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(word.Slice(first, 4)));

    private int LookUp(ReadOnlySpan<char> word)
    {
        if (_codes.TryGetValue(word, out int code))
            return code;
        Words.Add(word.ToString());
        return _codes.Dictionary[Words[^1]] = Words.Count - 1;
    }
}
