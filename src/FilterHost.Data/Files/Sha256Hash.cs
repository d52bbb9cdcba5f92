using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace FilterHost.Data.Files;

/// <summary>
/// SHA-256 (FIPS 180-4), which tells files and saved work apart. On Linux the runtime takes it from OpenSSL, and aborts the
/// process where that is not installed, as in a small container. There it is computed here, more slowly.
/// </summary>
internal static class Sha256Hash
{
    public const int Length = SHA256.HashSizeInBytes;

    private const int BlockLength = 64;
    private const int Rounds = 64;

    private static readonly bool SystemHasIt =
        !OperatingSystem.IsLinux()
        || NativeLibrary.TryLoad("libssl.so.3", out _)
        || NativeLibrary.TryLoad("libssl.so.1.1", out _);

    public static byte[] Of(ReadOnlySpan<byte> bytes) => SystemHasIt ? SHA256.HashData(bytes) : Compute(bytes);

    public static string TextOf(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(Of(bytes));

    public static string TextOf(FileStream file)
    {
        if (SystemHasIt)
            return Convert.ToHexStringLower(SHA256.HashData(file));
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return TextOf(bytes);
    }

    /// <summary>Without the system's help.</summary>
    public static byte[] Compute(ReadOnlySpan<byte> bytes)
    {
        uint[] state = [.. Constants.Start];
        int whole = bytes.Length - bytes.Length % BlockLength;
        Absorb(state, bytes[..whole]);

        // The message ends with a one bit, zeros up to the end of a block, and its length in bits.
        ReadOnlySpan<byte> rest = bytes[whole..];
        var tail = new byte[rest.Length + 1 + sizeof(long) <= BlockLength ? BlockLength : 2 * BlockLength];
        rest.CopyTo(tail);
        tail[rest.Length] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(tail.AsSpan(^sizeof(long)), 8L * bytes.Length);
        Absorb(state, tail);

        var hash = new byte[Length];
        for (int i = 0; i < state.Length; i++)
            BinaryPrimitives.WriteUInt32BigEndian(hash.AsSpan(4 * i), state[i]);
        return hash;
    }

    private static void Absorb(uint[] state, ReadOnlySpan<byte> blocks)
    {
        Span<uint> words = stackalloc uint[Rounds];
        for (int start = 0; start < blocks.Length; start += BlockLength)
        {
            for (int t = 0; t < 16; t++)
                words[t] = BinaryPrimitives.ReadUInt32BigEndian(blocks[(start + 4 * t)..]);
            for (int t = 16; t < Rounds; t++)
            {
                uint early = Rotations(words[t - 15], 7, 18) ^ (words[t - 15] >> 3);
                uint late = Rotations(words[t - 2], 17, 19) ^ (words[t - 2] >> 10);
                words[t] = words[t - 16] + early + words[t - 7] + late;
            }
            Compress(state, words);
        }
    }

    /// <summary>The letters are the standard's.</summary>
    private static void Compress(uint[] state, ReadOnlySpan<uint> words)
    {
        uint a = state[0];
        uint b = state[1];
        uint c = state[2];
        uint d = state[3];
        uint e = state[4];
        uint f = state[5];
        uint g = state[6];
        uint h = state[7];
        for (int t = 0; t < Rounds; t++)
        {
            uint choice = (e & f) ^ (~e & g);
            uint majority = (a & b) ^ (a & c) ^ (b & c);
            uint first = h + (Rotations(e, 6, 11) ^ BitOperations.RotateRight(e, 25)) + choice + Constants.OfRounds[t] + words[t];
            uint second = (Rotations(a, 2, 13) ^ BitOperations.RotateRight(a, 22)) + majority;
            h = g;
            g = f;
            f = e;
            e = d + first;
            d = c;
            c = b;
            b = a;
            a = first + second;
        }
        ReadOnlySpan<uint> mixed = [a, b, c, d, e, f, g, h];
        for (int i = 0; i < state.Length; i++)
            state[i] += mixed[i];
    }

    private static uint Rotations(uint word, int one, int other) =>
        BitOperations.RotateRight(word, one) ^ BitOperations.RotateRight(word, other);

    /// <summary>The first 32 bits of the fractions of the first primes' square and cube roots.</summary>
    private static class Constants
    {
        public static readonly uint[] Start = Fractions(Math.Sqrt, 8);
        public static readonly uint[] OfRounds = Fractions(Math.Cbrt, Rounds);

        private static uint[] Fractions(Func<double, double> root, int count)
        {
            IEnumerable<int> primes = Enumerable
                .Range(2, 400)
                .Where(n => Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0));
            return [.. primes.Take(count).Select(prime => (uint)Math.ScaleB(root(prime) % 1, 32))];
        }
    }
}
