using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using Penstock.Cases;

namespace Penstock.Cluster;

/// <summary>
/// This side's certificate, and the authorities that must have signed the other side's. The machine's own trust store
/// counts for nothing.
/// </summary>
internal sealed class MutualTls(X509Certificate2 own, X509Certificate2Collection authorities)
{
    public const string Remedy = "Give --certificate, --key and --trust.";

    private const string ServerUse = "1.3.6.1.5.5.7.3.1";
    private const string ClientUse = "1.3.6.1.5.5.7.3.2";

    private static readonly Option<string> Certificate = new("--certificate")
    {
        Description = "For mutual TLS: this side's certificate.",
        HelpName = "PEM",
    };
    private static readonly Option<string> Key = new("--key")
    {
        Description = "Its private key, not encrypted.",
        HelpName = "PEM",
    };
    private static readonly Option<string> Trust = new("--trust")
    {
        Description = "The authorities whose certificates the other side may show.",
        HelpName = "PEM",
    };

    public static Option[] Flags => [Certificate, Key, Trust];

    public static bool IsGiven(CommandResult command) => Flags.Any(flag => command.GetResult(flag) is not null);

    public static void CheckTogether(CommandResult command)
    {
        if (IsGiven(command) && Flags.Any(flag => command.GetResult(flag) is null))
            command.AddError($"mutual TLS needs all three of its files. {Remedy}");
    }

    /// <summary>Null if the flags are absent, or their files add to <paramref name="errors"/>.</summary>
    public static MutualTls? Read(ParseResult parsed, bool isWorker, List<InputProblem> errors)
    {
        if (parsed.GetValue(Certificate) is not { } path)
            return null;
        var own = Load(path, $"this certificate cannot be read with the key in {parsed.GetValue(Key)}", () =>
        {
            // Windows' TLS cannot use a key that was only ever read from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(path, parsed.GetValue(Key));
            return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        });
        var authorities = Load(parsed.GetValue(Trust)!, "the authorities cannot be read", () =>
        {
            X509Certificate2Collection found = [];
            found.ImportFromPemFile(parsed.GetValue(Trust)!);
            return found.Count > 0 ? found : throw new CryptographicException("it holds no certificate in PEM.");
        });
        if (
            own?.Extensions.OfType<X509EnhancedKeyUsageExtension>().FirstOrDefault() is { } uses
            && uses.EnhancedKeyUsages[isWorker ? ServerUse : ClientUse] is null
        )
            errors.Add(
                new()
                {
                    File = path,
                    Message =
                        $"this certificate is for another use. Issue one with the extended key usage {(isWorker ? "serverAuth" : "clientAuth")}.",
                }
            );
        return own is null || authorities is null ? null : new(own, authorities);

        T? Load<T>(string file, string failure, Func<T> load)
            where T : class
        {
            try
            {
                return load();
            }
            catch (Exception fault)
                when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException
                )
            {
                errors.Add(new() { File = file, Message = $"{failure}: {fault.Message}" });
                return null;
            }
        }
    }

    public void ConfigureWorker(TlsOptions tls) => Configure(tls, ClientUse);

    /// <summary>The worker's certificate must also name <paramref name="host"/>.</summary>
    public void ConfigureCoordinator(TlsOptions tls, string host)
    {
        Configure(tls, ServerUse);
        tls.OnAuthenticateAsClient = (_, ssl) => ssl.TargetHost = host;
    }

    private void Configure(TlsOptions tls, string otherSidesUse)
    {
        (tls.LocalCertificate, tls.RemoteCertificateMode) = (own, RemoteCertificateMode.RequireCertificate);

        // With this callback set, Orleans leaves every policy error to it.
        tls.RemoteCertificateValidation = (certificate, _, errors) =>
            (errors & ~SslPolicyErrors.RemoteCertificateChainErrors) == 0 && IsTrusted(certificate, otherSidesUse);
    }

    private bool IsTrusted(X509Certificate2 certificate, string use)
    {
        using var chain = new X509Chain
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            },
        };
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.ApplicationPolicy.Add(new(use));
        return chain.Build(certificate);
    }
}
