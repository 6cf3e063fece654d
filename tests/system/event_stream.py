"""A client of the stream of server-sent events."""
import http.client
import json


class EventStream:
    def __init__(self, api, query="", after=None):
        self.connection = http.client.HTTPConnection(api.address, timeout=60)
        headers = {"Authorization": f"Bearer {api.token}", "Accept": "text/event-stream"}
        if after is not None:
            headers["Last-Event-ID"] = str(after)
        self.connection.request("GET", f"/api/v1/events{query}", headers=headers)
        self.response = self.connection.getresponse()

    def next(self):
        """Returns the next event (only its name, if it has one), or None at the end."""
        fields = {}
        for line in self.response:
            name, _, value = line.decode().rstrip("\n").partition(": ")
            fields[name] = value
            if line == b"\n" and "event" in fields:
                return fields["event"]
            if line == b"\n" and "data" in fields:
                event = json.loads(fields["data"])
                assert event["id"] == int(fields["id"])
                return event
        return None

    def close(self):
        self.connection.close()
