using System.Security.Cryptography;
using FilterHost.Data.Files;

namespace FilterHost.Tests.Data;

public class Sha256Tests
{
    [Fact]
    public void The_hash_is_the_same_without_openssl()
    {
        var bytes = new byte[100_000];
        new Random(1).NextBytes(bytes);

        foreach (int length in Enumerable.Range(0, 200).Append(bytes.Length))
            Assert.Equal(SHA256.HashData(bytes.AsSpan(0, length)), Sha256Hash.Compute(bytes.AsSpan(0, length)));
    }
}
