using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Elgm.Data;

/// <summary>Numbers distinct words in the order that they are met, allocating only for a new one.</summary>
internal sealed class WordList
{
    private const int HashBits = 11;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _codes;

    // The word last seen with each cheap hash. Most factors have few levels, and this spares them the dictionary.
    private (Fingerprint Word, int Code)[]? _recent;

    public WordList() => _codes = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public List<string> Words { get; } = [];

    /// <summary>The number of a word that is likely to come many times.</summary>
    [MethodImpl(Inline)]
    public int CodeOf(ReadOnlySpan<char> word)
    {
        if (word.IsEmpty)
            return LookUp(word);
        _recent ??= new (Fingerprint, int)[1 << HashBits];
        var print = new Fingerprint(word);
        ref (Fingerprint Word, int Code) recent = ref _recent[print.Hash >> (64 - HashBits)];
        bool isRecent =
            print.Matches(in recent.Word)
            && (word.Length <= Fingerprint.LongestWhole || word.SequenceEqual(Words[recent.Code]));
        if (!isRecent)
            recent = (print, LookUp(word));
        return recent.Code;
    }

    /// <summary>The number of any word.</summary>
    public int LookUp(ReadOnlySpan<char> word)
    {
        if (_codes.TryGetValue(word, out int code))
            return code;
        string added = word.ToString();
        _codes.Dictionary[added] = Words.Count;
        Words.Add(added);
        return Words.Count - 1;
    }

    /// <summary>A word's length, and its first, middle and last four letters.</summary>
    private readonly struct Fingerprint
    {
        /// <summary>Three runs of four letters are the whole of a word of up to this length.</summary>
        public const int LongestWhole = 12;

        // 2⁶⁴ over the golden ratio, which spreads similar words over the hash's top bits.
        private const ulong Mixer = 0x9E3779B97F4A7C15;

        private readonly ulong _head;
        private readonly ulong _middle;
        private readonly ulong _tail;
        private readonly int _length;

        [MethodImpl(Inline)]
        public Fingerprint(ReadOnlySpan<char> word)
        {
            _length = word.Length;
            if (word.Length >= 4)
            {
                _head = Run(word, 0);
                _middle = Run(word, (word.Length - 4) / 2);
                _tail = Run(word, word.Length - 4);
            }
            else
            {
                _head = word[0];
                _middle = word[word.Length / 2];
                _tail = word[^1];
            }
        }

        public ulong Hash
        {
            [MethodImpl(Inline)]
            get => ((_head * Mixer + _middle) * Mixer + _tail) * Mixer;
        }

        [MethodImpl(Inline)]
        public bool Matches(in Fingerprint other) =>
            _head == other._head && _middle == other._middle && _tail == other._tail && _length == other._length;

        [MethodImpl(Inline)]
        private static ulong Run(ReadOnlySpan<char> word, int first) =>
            MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(word.Slice(first, 4)));
    }
}
