using Confluent.Kafka;

namespace StreamRecog.Daemon.Transports.Kafka;

/// <summary>What a client's error callback means for the daemon. librdkafka recovers by itself from all but the fatal ones.</summary>
internal static class KafkaErrors
{
    public static void Log(LogMessage line, TransportContext context)
    {
        // Failed connections come through the error callback as well.
        if (line.Level <= SyslogLevel.Warning && line.Facility is not ("FAIL" or "CONFWARN"))
        {
            context.Health.Warn(line.Message);
        }
        else
        {
            context.Logger.KafkaClient(line.Facility, line.Message);
        }
    }

    public static void Report(Error error, TransportContext context)
    {
        if (error.IsFatal)
        {
            context.Shutdown.Fail(new InvalidInputException($"Kafka's client cannot go on: {error.Reason}. Mend the cause and restart."));
        }
        else if (error.Code is ErrorCode.Local_AllBrokersDown or ErrorCode.Local_Authentication or ErrorCode.Local_Ssl)
        {
            context.Health.Report(error.Code == ErrorCode.Local_AllBrokersDown ? "no broker answers" : error.Reason);
        }
        else
        {
            context.Health.Warn(error.Reason);
        }
    }
}
