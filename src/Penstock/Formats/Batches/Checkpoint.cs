using System.Security.Cryptography;
using System.Text.Json;
using Penstock.Formats.Results;
using Penstock.Uncertainty;

namespace Penstock.Formats.Batches;

/// <summary>
/// A batch's tally in a file named for its job: a checksum, then JSON. One rename replaces it, so a kill leaves the
/// last one whole.
/// </summary>
internal sealed class Checkpoint(string folder, Job job)
{
    public string FilePath { get; } = Path.Combine(folder, $"simulation-{job.Fingerprint()}.partial");

    private string Draft => FilePath + ".new";

    /// <summary>Null if there is none, or it is damaged.</summary>
    public Tally? Load()
    {
        var bytes = File.Exists(FilePath) ? File.ReadAllBytes(FilePath) : [];
        if (bytes.Length <= SHA256.HashSizeInBytes)
            return null;
        var json = bytes.AsSpan(SHA256.HashSizeInBytes);
        return bytes.AsSpan().StartsWith(SHA256.HashData(json)) ? JsonSerializer.Deserialize<Tally>(json) : null;
    }

    public void Save(Tally tally)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(tally);
        DiskFile.WriteWhole(FilePath, Draft, replaces: true, file => file.Write([.. SHA256.HashData(json), .. json]));
    }

    public void Remove()
    {
        foreach (var path in new[] { Draft, FilePath }.Where(File.Exists))
            File.Delete(path);
    }
}
