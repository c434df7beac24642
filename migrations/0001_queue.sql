-- Adds jobs in the caller's transaction. `specs` is a JSON array of JobSpec (src/db/queue.ts).
CREATE FUNCTION enqueue_jobs(specs jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  pending graphile_worker.job_spec[];
  added text[];
BEGIN
  IF specs IS NULL THEN RETURN; END IF;
  -- Keeps tidy_queue from deleting a queue between its creation and that of its job.
  PERFORM pg_advisory_xact_lock_shared(7350002);

  -- The last spec of each key wins.
  WITH latest AS (
    SELECT DISTINCT ON (key) * FROM (
      SELECT job, position, job->>'installationId' AS installation,
        (job->>'installationId') || '/' || coalesce(job->>'key', job->>'queue') AS key
      FROM jsonb_array_elements(specs) WITH ORDINALITY AS item(job, position)
    ) keyed ORDER BY key, position DESC
  ), backlogs AS MATERIALIZED (
    SELECT installation, (
      SELECT count(*) FROM (
        SELECT FROM graphile_worker._private_jobs
        WHERE key LIKE installation || '/%' AND key <> ALL (keys) AND is_available LIMIT 10
      ) waiting
    ) AS backlog
    FROM (SELECT installation, array_agg(key) AS keys FROM latest GROUP BY installation) batch
  ), ranked AS (
    -- Lower numbers run first, so an installation's first job passes another's long backlog.
    SELECT *, least(10, backlog + row_number() OVER (PARTITION BY installation ORDER BY position) - 1) AS priority
    FROM latest JOIN backlogs USING (installation)
  )
  -- In key order, so that two batches take their locks in the same order.
  SELECT array_agg(
    (job->>'task', job->'payload', job->>'queue', job->>'runAt', 12, key, priority, NULL)::graphile_worker.job_spec
    ORDER BY key
  ) INTO pending FROM ranked;

  -- add_jobs leaves a job out, silently, if a worker takes the one with its key at the same instant.
  WHILE cardinality(pending) > 0 LOOP
    added := ARRAY(SELECT key FROM graphile_worker.add_jobs(pending));
    pending := ARRAY(SELECT spec FROM unnest(pending) spec WHERE spec.job_key <> ALL (added));
  END LOOP;
END $$;
--> statement-breakpoint
CREATE FUNCTION tidy_queue() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock(7350002);
  DELETE FROM graphile_worker._private_jobs WHERE key IS NULL AND locked_at IS NULL AND attempts >= max_attempts;
  DELETE FROM graphile_worker._private_job_queues queue WHERE id IN (
    SELECT id FROM graphile_worker._private_job_queues idle
    WHERE locked_at IS NULL AND NOT EXISTS (SELECT FROM graphile_worker._private_jobs WHERE job_queue_id = idle.id)
    FOR UPDATE SKIP LOCKED);
END $$;
--> statement-breakpoint
-- Stores the commands that are not known yet, and counts them. `incoming` is a JSON array of NewCommand (src/db/commands.ts).
CREATE FUNCTION record_commands(incoming jsonb) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  added int;
BEGIN
  IF incoming IS NULL THEN RETURN 0; END IF;
  INSERT INTO commands (id, installation_id, repository_id, number, source, comment_id, thread_id, head_sha,
    author_id, author_login, name, args, written_at)
  SELECT * FROM jsonb_to_recordset(incoming) AS command(id text, "installationId" bigint, "repositoryId" bigint,
    number int, source text, "commentId" bigint, "threadId" bigint, "headSha" text,
    "authorId" bigint, "authorLogin" text, name text, args text, "writtenAt" timestamptz)
  ON CONFLICT DO NOTHING;
  GET DIAGNOSTICS added = ROW_COUNT;
  RETURN added;
END $$;
