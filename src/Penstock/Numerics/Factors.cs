namespace Penstock.Numerics;

/// <summary>CSparse reports a matrix that has no factors by throwing the base class of all exceptions.</summary>
internal static class Factors
{
    public static T? OrNull<T>(Func<T> factorise)
        where T : class
    {
        try
        {
            return factorise();
        }
        catch (Exception fault) when (fault.GetType() == typeof(Exception))
        {
            return null;
        }
    }
}
