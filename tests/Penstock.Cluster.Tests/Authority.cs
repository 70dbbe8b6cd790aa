using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Penstock.Tests;

namespace Penstock.Cluster.Tests;

/// <summary>A certificate authority that lasts for one test.</summary>
internal sealed class Authority
{
    private readonly Scratch files;
    private readonly X509Certificate2 root;

    public Authority(Scratch files, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        (this.files, root) = (
            files,
            request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1))
        );
        Trust = ["--trust", files.Write($"{name}.pem", root.ExportCertificatePem())];
    }

    /// <summary>The flags that trust it.</summary>
    public string[] Trust { get; }

    /// <summary>The flags that show a new certificate for this address.</summary>
    public string[] Issue(string name, string address = "127.0.0.1")
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (
            new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        using var issued = request.Create(root, root.NotBefore, root.NotAfter, RandomNumberGenerator.GetBytes(8));
        return
        [
            "--certificate",
            files.Write($"{name}.pem", issued.ExportCertificatePem()),
            "--key",
            files.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()),
        ];
    }
}
