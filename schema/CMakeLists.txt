# The gRPC contract between controller and agent, and the SQL migrations.
