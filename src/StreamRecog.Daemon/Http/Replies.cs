using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace StreamRecog.Daemon.Http;

/// <summary>Whole responses.</summary>
internal static class Replies
{
    public static Task ReplyAsync(this HttpContext context, int status, string text) =>
        context.ReplyAsync(status, "text/plain", Encoding.UTF8.GetBytes(text + "\n"));

    public static Task ReplyAsync(this HttpContext context, JsonObject json) =>
        context.ReplyAsync(StatusCodes.Status200OK, "application/json", Encoding.UTF8.GetBytes(json.ToJsonString()));

    public static Task ReplyAsync(this HttpContext context, int status, string mediaType, byte[] body)
    {
        var response = context.Response;
        (response.StatusCode, response.ContentType, response.ContentLength) = (status, mediaType + "; charset=utf-8", body.Length);
        return response.Body.WriteAsync(body).AsTask();
    }
}
