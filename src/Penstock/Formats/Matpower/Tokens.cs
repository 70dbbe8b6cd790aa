using System.Text.RegularExpressions;

namespace Penstock.Formats.Matpower;

internal enum TokenKind
{
    Number,
    Name,
    Text,
    Symbol,
    End,
}

/// <summary>A word of a MATLAB file. Between brackets, whether a space comes before it can matter.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Line, bool FollowsSpace);

/// <summary>
/// The words of a MATLAB file, without comments and continuation marks, and a place among them. A line's end is the
/// symbol "\n".
/// </summary>
internal sealed partial class Tokens
{
    private readonly List<Token> all = [];
    private int position;

    public Tokens(string text)
    {
        var (line, blocks) = (0, 0);
        foreach (var row in text.ReplaceLineEndings("\n").Split('\n'))
        {
            line++;
            if (row.AsSpan().Trim() is "%{" or "#{")
                blocks++;
            else if (blocks == 0)
                Add(row, line);
            else if (row.AsSpan().Trim() is "%}" or "#}")
                blocks--;
        }

        all.Add(new(TokenKind.End, "", line, FollowsSpace: true));
    }

    public Token Next => all[position];

    public Token AfterNext => all[Math.Min(position + 1, all.Count - 1)];

    public bool AtEnd => Next.Kind == TokenKind.End;

    public Token Take() => AtEnd ? Next : all[position++];

    /// <summary>Moves past the next word if it is this one.</summary>
    public bool Take(string text)
    {
        if (Next.Text != text)
            return false;
        position++;
        return true;
    }

    [GeneratedRegex(
        """[%#].*|\.\.\..*|(\d+(\.(?![*/^]|\.\.)\d*)?|\.\d+)([eEdD][+-]?\d+)?|[A-Za-z]\w*|(?<![\w)\]}.])'([^']|'')*'|"[^"]*"|\.[*/^]|[<>=~!]=|&&|\|\||\S""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Word();

    private void Add(string row, int line)
    {
        foreach (var match in Word().EnumerateMatches(row))
        {
            var word = row.Substring(match.Index, match.Length);
            if (word is ['.', '.', '.', ..])
                return;
            if (word[0] is '%' or '#')
                break;
            var kind = word switch
            {
                [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..] => TokenKind.Number,
                ['\'' or '"', _, ..] => TokenKind.Text,
                _ => char.IsAsciiLetter(word[0]) ? TokenKind.Name : TokenKind.Symbol,
            };
            all.Add(new(kind, word, line, match.Index == 0 || char.IsWhiteSpace(row[match.Index - 1])));
        }

        all.Add(new(TokenKind.Symbol, "\n", line, FollowsSpace: true));
    }
}
