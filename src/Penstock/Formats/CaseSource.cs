namespace Penstock.Formats;

/// <summary>The bytes of a case and of the files that it names: enough to read it again on another machine.</summary>
internal sealed record CaseSource(string FileName, byte[] Bytes, IReadOnlyDictionary<string, byte[]> Files);
