CREATE TABLE "chore_runs" (
	"name" text PRIMARY KEY NOT NULL,
	"ran_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "model_replies" (
	"repository_id" bigint NOT NULL,
	"key" text NOT NULL,
	"reply" jsonb NOT NULL,
	"tokens" integer NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "model_replies_repository_id_key_pk" PRIMARY KEY("repository_id","key")
);
--> statement-breakpoint
CREATE TABLE "token_use" (
	"repository_id" bigint NOT NULL,
	"day" date NOT NULL,
	"tokens" bigint NOT NULL,
	CONSTRAINT "token_use_repository_id_day_pk" PRIMARY KEY("repository_id","day")
);
--> statement-breakpoint
ALTER TABLE "pull_requests" ADD COLUMN "fix_loop" jsonb;--> statement-breakpoint
ALTER TABLE "model_replies" ADD CONSTRAINT "model_replies_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "token_use" ADD CONSTRAINT "token_use_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;