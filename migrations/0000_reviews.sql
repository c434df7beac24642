CREATE TABLE "github_writes" (
	"installation_id" bigint NOT NULL,
	"kind" text NOT NULL,
	"at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "installations" (
	"id" bigint PRIMARY KEY NOT NULL,
	"paused_until" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "repositories" (
	"id" bigint PRIMARY KEY NOT NULL,
	"installation_id" bigint NOT NULL,
	"owner" text NOT NULL,
	"name" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "commands" (
	"id" text PRIMARY KEY NOT NULL,
	"sequence" bigserial NOT NULL,
	"installation_id" bigint NOT NULL,
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"source" text NOT NULL,
	"comment_id" bigint,
	"thread_id" bigint,
	"head_sha" text,
	"author_id" bigint NOT NULL,
	"author_login" text NOT NULL,
	"name" text NOT NULL,
	"args" text NOT NULL,
	"written_at" timestamp with time zone NOT NULL,
	"received_at" timestamp with time zone DEFAULT now() NOT NULL,
	"applied_at" timestamp with time zone,
	"reply" text,
	"answered_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "deliveries" (
	"id" text PRIMARY KEY NOT NULL,
	"event" text NOT NULL,
	"installation_id" bigint,
	"received_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "worker_heartbeats" (
	"pool_id" text PRIMARY KEY NOT NULL,
	"beat_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "decisions" (
	"id" bigserial PRIMARY KEY NOT NULL,
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"kind" text NOT NULL,
	"finding_id" text,
	"head_sha" text NOT NULL,
	"base" text NOT NULL,
	"author_id" bigint NOT NULL,
	"author_login" text NOT NULL,
	"reason" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "findings" (
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"id" text NOT NULL,
	"check_id" text NOT NULL,
	"rule" text NOT NULL,
	"file" text NOT NULL,
	"line" integer NOT NULL,
	"end_line" integer NOT NULL,
	"severity" text NOT NULL,
	"confidence" text NOT NULL,
	"description" text NOT NULL,
	"suggestion" text NOT NULL,
	"fix" jsonb,
	"status" text NOT NULL,
	"reason" text,
	"fingerprint" text NOT NULL,
	"neighbours" text[] NOT NULL,
	"present" boolean NOT NULL,
	"anchor" jsonb,
	"announced" boolean DEFAULT false NOT NULL,
	"comment_id" bigint,
	"thread" text DEFAULT 'open' NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "findings_repository_id_number_id_pk" PRIMARY KEY("repository_id","number","id")
);
--> statement-breakpoint
CREATE TABLE "pull_requests" (
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"requested" text,
	"summary_comment_id" bigint,
	"summary_digest" text,
	CONSTRAINT "pull_requests_repository_id_number_pk" PRIMARY KEY("repository_id","number")
);
--> statement-breakpoint
CREATE TABLE "runs" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"sequence" bigserial NOT NULL,
	"repository_id" bigint NOT NULL,
	"number" integer,
	"head_sha" text NOT NULL,
	"base" text NOT NULL,
	"group_ref" text,
	"request" text,
	"state" text DEFAULT 'running' NOT NULL,
	"starts" integer DEFAULT 0 NOT NULL,
	"inputs" text,
	"max_comments" integer DEFAULT 0 NOT NULL,
	"verdict" text,
	"report" jsonb,
	"check_run_id" bigint,
	"check_digest" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"reviewed_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "github_writes" ADD CONSTRAINT "github_writes_installation_id_installations_id_fk" FOREIGN KEY ("installation_id") REFERENCES "public"."installations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "repositories" ADD CONSTRAINT "repositories_installation_id_installations_id_fk" FOREIGN KEY ("installation_id") REFERENCES "public"."installations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "decisions" ADD CONSTRAINT "decisions_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "findings" ADD CONSTRAINT "findings_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pull_requests" ADD CONSTRAINT "pull_requests_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "runs" ADD CONSTRAINT "runs_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "github_writes_recent" ON "github_writes" USING btree ("installation_id","kind","at");--> statement-breakpoint
CREATE INDEX "repositories_installation" ON "repositories" USING btree ("installation_id");--> statement-breakpoint
CREATE INDEX "commands_unanswered" ON "commands" USING btree ("repository_id","number") WHERE answered_at is null;--> statement-breakpoint
CREATE INDEX "deliveries_age" ON "deliveries" USING brin ("received_at");--> statement-breakpoint
CREATE INDEX "decisions_of_pull_request" ON "decisions" USING btree ("repository_id","number");--> statement-breakpoint
CREATE INDEX "runs_of_pull_request" ON "runs" USING btree ("repository_id","number","sequence");--> statement-breakpoint
CREATE INDEX "runs_of_head" ON "runs" USING btree ("repository_id","head_sha");--> statement-breakpoint
CREATE INDEX "runs_unpublished" ON "runs" USING btree ("created_at") WHERE check_digest is null;