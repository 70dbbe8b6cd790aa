namespace Penstock.Formats;

/// <summary>The text of a case and of the tables that it names: enough to read it again on another machine.</summary>
internal sealed record CaseSource(string FileName, string Text, IReadOnlyDictionary<string, string> Tables);
