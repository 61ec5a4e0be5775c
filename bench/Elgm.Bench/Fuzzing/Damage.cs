using System.Text;

namespace Elgm.Bench;

/// <summary>Random changes to an input, of the kinds that reach a parser's corners.</summary>
internal static class Damage
{
    private static readonly string[] Numbers = "0 -1 2 1e308 1e-320 2147483647 99999999999 NaN Inf null".Split(' ');

    private static readonly string[] Pieces =
    [
        .. Numbers,
        .. "true,[],{},\"\"".Split(','),
        .. "()[]|:*^/-~=.,;\t\n\r\"`' \0#é\uFEFFxgt".Select(letter => $"{letter}"),
        .. "||,+ (1|g),ar1(u),k =,by =,factor(,I(,%in%,cbind(,Surv(,shared(,strata(g),NA".Split(','),
    ];

    /// <summary>The input after one change or, geometrically less often, several.</summary>
    public static byte[] Apply(byte[] input, Random random)
    {
        int changes = 1 + (int)Math.Floor(-2 * Math.Log(1 - random.NextDouble()));
        for (int change = 0; change < changes; change++)
            input = ChangeOnce(input, random);
        return input;
    }

    private static byte[] ChangeOnce(byte[] input, Random random)
    {
        int from = random.Next(input.Length + 1);
        int to = Math.Min(input.Length, from + random.Next(random.Next(2) == 0 ? 3 : 12));
        int digit = from + input.AsSpan(from).IndexOfAnyInRange((byte)'0', (byte)'9');
        byte[] Replace(int start, int end, IEnumerable<byte> bytes) => [.. input[..start], .. bytes, .. input[end..]];
        byte[] OneOf(string[] texts) => Encoding.UTF8.GetBytes(texts[random.Next(texts.Length)]);
        IEnumerable<byte> Copies(int count) => Enumerable.Repeat(input[from..to], count).SelectMany(copy => copy);
        return random.Next(8) switch
        {
            0 => Replace(from, to, []),
            1 => Replace(from, Math.Min(input.Length, from + 1), [(byte)random.Next(256)]),
            2 => Replace(to, to, Copies(random.Next(10) == 0 ? 500 : 1)),
            3 => random.Next(4) == 0 ? input[..from] : Replace(from, from, OneOf(Pieces)),
            4 or 5 when digit >= from => Replace(digit, digit + 1, OneOf(Numbers)),
            _ => Replace(from, to, OneOf(Pieces)),
        };
    }
}
