using System.Runtime.ExceptionServices;

namespace Penstock.Numerics;

/// <summary>
/// A fixed number of threads, shared by all the loops of a run. A loop takes up threads as they fall idle, so its items
/// must not depend on each other or on their order.
/// </summary>
/// <param name="threads">How many may work at once, the first caller included.</param>
internal sealed class Workers(int threads)
{
    private int idle = threads - 1;

    public static Workers One { get; } = new(1);

    /// <summary>Counts a thread that starts work of its own (1), or that waits for others (−1).</summary>
    public void CountBusy(int change) => Interlocked.Add(ref idle, -change);

    /// <summary>Runs the body for each index. The first exception ends the loop, and is thrown as it is.</summary>
    public void For(int count, Action<int> body)
    {
        if (threads == 1 || count < 2)
        {
            for (var k = 0; k < count; k++)
                body(k);
            return;
        }

        var loop = new Loop(count, body);
        do
        {
            for (var wanted = loop.Left - 1; wanted > 0 && TakeIdle(); wanted--)
                ThreadPool.UnsafeQueueUserWorkItem(Help, loop, preferLocal: false);
        } while (loop.RunNext());

        loop.Wait();
    }

    public T[] Map<T>(int count, Func<int, T> value)
    {
        var values = new T[count];
        For(count, k => values[k] = value(k));
        return values;
    }

    private bool TakeIdle() =>
        Volatile.Read(ref idle) is > 0 and var seen && Interlocked.CompareExchange(ref idle, seen - 1, seen) == seen;

    private void Help(Loop loop)
    {
        while (Volatile.Read(ref idle) >= 0 && loop.RunNext()) { }
        CountBusy(-1);
    }

    private sealed class Loop(int count, Action<int> body)
    {
        private readonly TaskCompletionSource finished = new();
        private int taken;
        private int done;
        private ExceptionDispatchInfo? fault;

        public int Left => count - Volatile.Read(ref taken);

        public bool RunNext()
        {
            var k = Interlocked.Increment(ref taken) - 1;
            if (k >= count)
                return false;

            try
            {
                if (fault is null)
                    body(k);
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(thrown), null);
            }

            if (Interlocked.Increment(ref done) == count)
                finished.SetResult();
            return true;
        }

        public void Wait()
        {
            finished.Task.Wait();
            fault?.Throw();
        }
    }
}
