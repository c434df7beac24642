-- Counts an installation's backlog for each task apart, so that waiting replies do not lower its reviews' priority.
CREATE OR REPLACE FUNCTION enqueue_jobs(specs jsonb) RETURNS void LANGUAGE plpgsql AS $$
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
      SELECT job, position, job->>'installationId' AS installation, job->>'task' AS task,
        (job->>'installationId') || '/' || coalesce(job->>'key', job->>'queue') AS key
      FROM jsonb_array_elements(specs) WITH ORDINALITY AS item(job, position)
    ) keyed ORDER BY key, position DESC
  ), backlogs AS MATERIALIZED (
    SELECT installation, task, (
      SELECT count(*) FROM (
        SELECT FROM graphile_worker._private_jobs
        WHERE key LIKE installation || '/%' AND key <> ALL (keys) AND is_available
          AND task_id = (SELECT id FROM graphile_worker._private_tasks WHERE identifier = task)
        LIMIT 10
      ) waiting
    ) AS backlog
    FROM (SELECT installation, task, array_agg(key) AS keys FROM latest GROUP BY installation, task) batch
  ), ranked AS (
    -- Lower numbers run first, so an installation's first job passes another's long backlog.
    SELECT *, least(10, backlog + row_number() OVER (PARTITION BY installation, task ORDER BY position) - 1) AS priority
    FROM latest JOIN backlogs USING (installation, task)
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
