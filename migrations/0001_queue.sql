-- Adds jobs in the caller's transaction. `specs` is a JSON array of JobSpec (src/db/queue.ts).
CREATE FUNCTION enqueue_jobs(specs jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  spec record;
  backlog int;
  added bigint;
BEGIN
  IF specs IS NULL THEN RETURN; END IF;
  -- Keeps tidy_queue from deleting a queue between its creation and that of its job.
  PERFORM pg_advisory_xact_lock_shared(7350002);

  -- The last spec of each key wins. In key order, two batches cannot deadlock.
  FOR spec IN
    SELECT DISTINCT ON (key) * FROM (
      SELECT job, position, (job->>'installationId') || '/' || coalesce(job->>'key', job->>'queue') AS key
      FROM jsonb_array_elements(specs) WITH ORDINALITY AS item(job, position)
    ) keyed ORDER BY key, position DESC
  LOOP
    -- Lower numbers run first, so an installation's first job passes another's long backlog.
    SELECT count(*) INTO backlog FROM (
      SELECT FROM graphile_worker._private_jobs
      WHERE key LIKE (spec.job->>'installationId') || '/%' AND key <> spec.key AND is_available LIMIT 10
    ) waiting;

    -- add_job adds nothing, silently, if a worker takes the job with that key at the same instant.
    LOOP
      SELECT id INTO added FROM graphile_worker.add_job(
        spec.job->>'task', (spec.job->'payload')::json, spec.job->>'queue', (spec.job->>'runAt')::timestamptz,
        max_attempts => 12, job_key => spec.key, priority => backlog);
      EXIT WHEN added IS NOT NULL;
    END LOOP;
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
